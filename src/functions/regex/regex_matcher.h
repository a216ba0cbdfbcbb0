// Compiles and runs regular expressions, within limits and so that a cancel is noticed.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string_view>

#include "functions/regex/regex_syntax.h"
#include "xdm/ref.h"

namespace xq {

// Finds the matches of a pattern in one text, from left to right. The text must outlive it.
class Matcher {
public:
    // A range of bytes.
    struct Span {
        std::size_t start = 0;
        std::size_t end = 0;
    };

    Matcher(std::string_view text, std::string_view pattern, RegexFlags flags);
    ~Matcher();

    void refuse_empty_matches() const;  // FORX0003 if the pattern matches the empty string
    bool next();                        // goes on from the end of the match before

    std::size_t group_count() const;  // not counting group 0, the whole match
    std::size_t parent_of(std::size_t group) const;
    std::optional<Span> span(std::size_t group) const;  // none if it took no part in the match
    std::string_view group(std::size_t group) const;
    // The text between this match and the one before; once next() has failed, the rest of the text.
    std::string_view gap() const { return gap_; }

private:
    class Regex;
    class Run;

    Ref<Regex> regex_;
    std::unique_ptr<Run> run_;
    std::string_view text_;
    std::string_view gap_;
    std::size_t position_ = 0;
};

}  // namespace xq
