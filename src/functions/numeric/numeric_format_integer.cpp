// fn:format-integer, and digit patterns.
#include <fmt/core.h>
#include <unicode/uchar.h>

#include <algorithm>

#include "functions/numeric/numeric_format.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

bool is_digit(char32_t c) {
    return u_isdigit(static_cast<UChar32>(c));
}

bool is_alphanumeric(char32_t c) {
    return (U_GET_GC_MASK(static_cast<UChar32>(c)) & (U_GC_L_MASK | U_GC_N_MASK)) != 0;
}

// ([co](\(.+\))?)?[at]?
bool is_format_modifier(std::string_view text) {
    if (text.ends_with('a') || text.ends_with('t'))
        text.remove_suffix(1);
    if (text.empty())
        return true;
    return (text[0] == 'c' || text[0] == 'o') &&
           (text.size() == 1 || (text.size() > 3 && text[1] == '(' && text.back() == ')'));
}

void append_separator(std::string& out, const DigitPattern& pattern, std::size_t position) {
    const bool repeats = pattern.interval != 0 && position % pattern.interval == 0;
    const auto found = pattern.separators.find(repeats ? pattern.interval : position);
    if (found != pattern.separators.end())
        append_utf8(out, found->second);
}

}  // namespace

void DigitPattern::detect_interval() {
    if (separators.empty())
        return;
    const auto [step, first] = *separators.begin();
    std::size_t expected = step;
    for (const auto& [position, separator] : separators) {
        if (position != expected || separator != first)
            return;
        expected += step;
    }
    if (expected >= size())
        interval = step;
}

std::string DigitPattern::write_integer(std::string_view digits) const {
    std::string out;
    for (std::size_t rest = std::max(digits.size(), mandatory); rest > 0; --rest) {
        check_interrupts();
        if (!out.empty())
            append_separator(out, *this, rest);
        append_utf8(out, zero + (rest > digits.size() ? 0 : digits[digits.size() - rest] - '0'));
    }
    return out;
}

std::string DigitPattern::write_fraction(std::string_view digits) const {
    std::string out;
    for (std::size_t i = 0; i < std::max(digits.size(), mandatory); ++i) {
        check_interrupts();
        append_separator(out, *this, i);
        append_utf8(out, zero + (i < digits.size() ? digits[i] - '0' : 0));
    }
    return out;
}

std::optional<DigitPattern> parse_digit_pattern(std::string_view token, DigitSide side,
                                                std::string_view error_code) {
    std::u32string signs = to_code_points(token);
    if (std::none_of(signs.begin(), signs.end(), is_digit))
        return std::nullopt;
    if (side == DigitSide::integer)
        std::reverse(signs.begin(), signs.end());

    const auto require = [&](bool condition, const char* rule) {
        if (!condition)
            throw Error(error_code, fmt::format("invalid digit pattern {}", quote_value(token)))
                .with_detail(rule);
    };
    const char* const separator_rule = "A grouping separator must stand between two digit signs.";
    DigitPattern pattern;
    for (const char32_t c : signs) {
        check_interrupts();
        if (c == '#') {
            ++pattern.optional;
        } else if (is_digit(c)) {
            const char32_t zero = c - u_charDigitValue(static_cast<UChar32>(c));
            require(pattern.optional == 0, "Optional digits must lie outside the mandatory ones.");
            require(pattern.mandatory == 0 || zero == pattern.zero, "All digits must be of one family.");
            pattern.zero = zero;
            ++pattern.mandatory;
        } else {
            require(!is_alphanumeric(c), "A letter or number cannot be a grouping separator.");
            require(pattern.size() > 0 && pattern.separators.emplace(pattern.size(), c).second,
                    separator_rule);
        }
    }
    require(!pattern.separators.contains(pattern.size()), separator_rule);
    if (side == DigitSide::integer)
        pattern.detect_interval();
    return pattern;
}

std::u32string to_code_points(std::string_view text) {
    std::u32string characters;
    for (std::size_t position = 0; position < text.size();) {
        check_interrupts();
        characters += decode_utf8(text, position);
    }
    return characters;
}

std::string format_integer(const Decimal& value, std::string_view picture) {
    const std::string_view token = picture.substr(0, picture.rfind(';'));
    const std::string_view modifier = picture.substr(std::min(token.size() + 1, picture.size()));
    if (token.empty() || !is_format_modifier(modifier))
        throw Error("FODF1310", fmt::format("invalid picture {} for an integer", quote_value(picture)));
    const bool ordinal = modifier.starts_with('o');

    std::string out = value.sign() < 0 ? "-" : "";
    const Decimal magnitude = value.sign() < 0 ? -value : value;
    if (const std::optional<std::int64_t> small = magnitude.to_int64()) {
        if (const std::optional<std::string> spelled = spell_integer(*small, token, ordinal))
            return out + *spelled;
    }
    const std::string digits = magnitude.to_string();
    out += parse_digit_pattern(token, DigitSide::integer, "FODF1310")
               .value_or(DigitPattern())
               .write_integer(digits);
    return out.append(ordinal ? ordinal_suffix(digits) : "");
}

}  // namespace xq
