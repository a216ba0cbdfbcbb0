#include "functions/regex/regex_class.h"

#include <fmt/core.h>
#include <unicode/uchar.h>

#include <algorithm>
#include <new>

#include "xdm/ascii.h"
#include "xdm/characters.h"

namespace xq {
namespace {

constexpr std::string_view categories[] = {"L",  "Lu", "Ll", "Lt", "Lm", "Lo", "M",  "Mn", "Mc",
                                           "Me", "N",  "Nd", "Nl", "No", "P",  "Pc", "Pd", "Ps",
                                           "Pe", "Pi", "Pf", "Po", "Z",  "Zs", "Zl", "Zp", "S",
                                           "Sm", "Sc", "Sk", "So", "C",  "Cc", "Cf", "Co", "Cn"};

icu::UnicodeSet set_of(bool (*is_member)(char32_t)) {
    icu::UnicodeSet set;
    for (UChar32 first = 0; first <= UCHAR_MAX_VALUE; ++first) {
        UChar32 end = first;
        while (end <= UCHAR_MAX_VALUE && is_member(end))
            ++end;
        if (end > first)
            set.add(first, end - 1);
        first = end;
    }
    return set;
}

const icu::UnicodeSet& name_start_characters() {
    static const icu::UnicodeSet set = set_of(is_name_start_character).add(':');
    return set;
}

const icu::UnicodeSet& name_characters() {
    static const icu::UnicodeSet set = set_of(is_name_character).add(':');
    return set;
}

bool is_block_name(std::string_view name) {
    return std::all_of(name.begin(), name.end(), [](char c) { return is_ascii_alphanumeric(c) || c == '-'; });
}

}  // namespace

void CharacterClass::add_set(icu::UnicodeSet set, bool is_negated) {
    ranges_.addAll(is_negated ? set.complement() : set);
    if (set.isBogus() || ranges_.isBogus())
        throw std::bad_alloc();
}

void CharacterClass::add_range(char32_t first, char32_t last, bool in_any_case) {
    icu::UnicodeSet range(static_cast<UChar32>(first), static_cast<UChar32>(last));
    if (in_any_case)
        range.closeOver(USET_CASE_INSENSITIVE).removeAllStrings();
    add_set(range, false);
}

bool CharacterClass::add_shorthand(char32_t letter) {
    switch (letter) {
    case 's':
    case 'S':
        add_set(icu::UnicodeSet().add(' ').add('\t').add('\n').add('\r'), letter == 'S');
        return true;
    case 'i':
    case 'I':
        add_set(name_start_characters(), letter == 'I');
        return true;
    case 'c':
    case 'C':
        add_set(name_characters(), letter == 'C');
        return true;
    case 'd':
    case 'D':
        return add_property("Nd", letter == 'D');
    case 'w':
        categories_ += R"(\p{L}\p{N}\p{M}\p{S})";
        return true;
    case 'W':
        categories_ += R"(\p{Z}\p{P}\p{C})";
        return true;
    default:
        return false;
    }
}

bool CharacterClass::add_property(std::string_view name, bool is_negated) {
    if (std::find(std::begin(categories), std::end(categories), name) != std::end(categories)) {
        categories_ += fmt::format("\\{}{{{}}}", is_negated ? 'P' : 'p', name);
        return true;
    }
    if (!name.starts_with("Is") || !is_block_name(name))
        return false;
    const int block = u_getPropertyValueEnum(UCHAR_BLOCK, std::string(name.substr(2)).c_str());
    if (block <= UBLOCK_NO_BLOCK)
        return false;
    UErrorCode status = U_ZERO_ERROR;
    icu::UnicodeSet set;
    set.applyIntPropertyValue(UCHAR_BLOCK, block, status);
    if (name ==
        "IsPrivateUse")  // XML Schema keeps this name from Unicode 3.1, where it stood for three ranges
        set.add(0xF0000, 0xFFFFD).add(0x100000, 0x10FFFD);
    add_set(set, is_negated);
    return U_SUCCESS(status);
}

std::string CharacterClass::to_pattern(bool is_negated) const {
    icu::UnicodeSet ranges = ranges_;
    ranges.remove(0xD800, 0xDFFF);  // PCRE2 refuses surrogates
    std::string members;
    for (int i = 0; i < ranges.getRangeCount(); ++i) {
        members += fmt::format("\\x{{{:X}}}", ranges.getRangeStart(i));
        if (ranges.getRangeEnd(i) > ranges.getRangeStart(i))
            members += fmt::format("-\\x{{{:X}}}", ranges.getRangeEnd(i));
    }
    members += categories_;
    if (members.empty())
        return is_negated ? "." : "(?:(?!))";
    return fmt::format("[{}{}]", is_negated ? "^" : "", members);
}

}  // namespace xq
