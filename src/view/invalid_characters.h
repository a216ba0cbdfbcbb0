// SQL text may hold characters that XML lacks. They are refused or replaced on output, and only there, so
// that a query means the same whether SQL or the evaluator looks at the text.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "xdm/escape.h"

namespace xq {

class InvalidCharacters final : public CharacterPolicy {
public:
    explicit InvalidCharacters(bool replace) : replace_(replace) {}

    // For text on its way to the evaluator: remembers where its invalid characters came from.
    void note(std::string_view text, const std::string& source);
    // For text on its way straight to the output.
    void write(std::string& out, std::string_view text, Escape escape, const std::string& source) {
        current_source_ = &source;
        append_escaped(out, text, escape, *this);
        current_source_ = nullptr;
    }

    std::string_view substitute(char32_t character) override;

private:
    bool replace_;
    const std::string* current_source_ = nullptr;
    std::map<char32_t, std::string> sources_;
};

// Watches the text of one column go into a tree.
class ColumnText {
public:
    ColumnText(InvalidCharacters& characters, const std::string& source)
        : characters_(characters), source_(source) {}

    void note(std::string_view text) const { characters_.note(text, source_); }
    const std::string& source() const { return source_; }

private:
    InvalidCharacters& characters_;
    const std::string& source_;
};

}  // namespace xq
