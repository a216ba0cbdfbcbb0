// Checks a regular expression in XPath's syntax, and translates it into PCRE2's.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace xq {

struct RegexFlags {
    explicit RegexFlags(std::string_view letters);  // or FORX0001
    bool operator==(const RegexFlags&) const = default;

    bool dot_matches_all = false;  // s
    bool multiline = false;        // m
    bool ignores_case = false;     // i
    bool ignores_space = false;    // x
    bool is_literal = false;       // q
};

struct TranslatedRegex {
    // For PCRE2_UTF, DOTALL, MULTILINE and MATCH_UNSET_BACKREF, whatever the flags, with LF as the newline.
    // Wherever a match can resume after backtracking, it soon meets a callout.
    std::string pattern;
    std::vector<std::size_t> group_parents;  // by group number; group 0 is the whole match
};

TranslatedRegex translate_regex(std::string_view pattern, RegexFlags flags);  // or FORX0002

}  // namespace xq
