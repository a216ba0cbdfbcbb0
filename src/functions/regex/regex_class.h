// A set of characters in a regular expression, and its spelling for PCRE2.
#pragma once

#include <unicode/uniset.h>

#include <string>
#include <string_view>

namespace xq {

class CharacterClass {
public:
    // Only ranges take other cases. With PCRE2's own option, so would blocks and name characters.
    void add_range(char32_t first, char32_t last, bool in_any_case);
    // These two give false for what is no escape of their kind.
    bool add_shorthand(char32_t letter);                        // the d of \d
    bool add_property(std::string_view name, bool is_negated);  // the Lu of \p{Lu}

    std::string to_pattern(bool is_negated = false) const;  // a single atom

private:
    void add_set(icu::UnicodeSet set, bool is_negated);

    icu::UnicodeSet ranges_;
    std::string categories_;  // left to PCRE2, which looks them up faster than it searches ranges
};

}  // namespace xq
