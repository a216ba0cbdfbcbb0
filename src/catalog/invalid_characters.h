// SQL text may hold characters that XML lacks. They are refused or replaced on output, and only there, so
// that a query means the same whether SQL or the evaluator looks at the text.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "xdm/serialize/escape.h"

namespace xq {

class InvalidCharacters final : public CharacterPolicy {
public:
    explicit InvalidCharacters(bool replace) : replace_(replace) {}

    // For text on its way to the evaluator: remembers where its invalid characters came from.
    void note(std::string_view text, const std::string& origin);
    // For text on its way straight to the output.
    void write(std::string& out, std::string_view text, Escape escape, const std::string& origin) {
        current_origin_ = &origin;
        append_escaped(out, text, escape, *this);
        current_origin_ = nullptr;
    }

    std::string_view substitute(char32_t character) override;

private:
    bool replace_;
    const std::string* current_origin_ = nullptr;
    std::map<char32_t, std::string> origins_;
};

// Watches the text of one column go into a tree.
class ColumnText {
public:
    ColumnText(InvalidCharacters& characters, const std::string& origin)
        : characters_(characters), origin_(origin) {}

    void note(std::string_view text) const { characters_.note(text, origin_); }
    const std::string& origin() const { return origin_; }

private:
    InvalidCharacters& characters_;
    const std::string& origin_;
};

}  // namespace xq
