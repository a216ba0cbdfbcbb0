// Numbers written after a picture string, and the parts of that which dates share.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "xdm/atomic/atomic.h"

namespace xq {

struct DecimalFormat;

std::string format_integer(const Decimal& value, std::string_view picture);
std::string format_number(const Atomic& value, std::string_view picture, const DecimalFormat& format);

// A run of digit signs and grouping separators, such as "#,##0". Positions count the digits between a
// separator and the decimal point, so the pattern of a fraction is held as its mirror image.
struct DigitPattern {
    char32_t zero = '0';
    std::size_t mandatory = 0;
    std::size_t optional = 0;
    std::map<std::size_t, char32_t> separators;
    std::size_t interval = 0;  // not 0 if the separators repeat without end

    std::size_t size() const { return mandatory + optional; }
    void detect_interval();

    // Both take ASCII digits, and pad them with zeros.
    std::string write_integer(std::string_view digits) const;
    std::string write_fraction(std::string_view digits) const;
};

std::u32string to_code_points(std::string_view text);

enum class DigitSide : bool { integer, fraction };

// Nothing for a token without a digit. One that has a digit but is malformed raises the given error.
std::optional<DigitPattern> parse_digit_pattern(std::string_view token, DigitSide side,
                                                std::string_view error_code);

enum class LetterCase { lower, upper, title };

// Of lower-case English text.
std::string with_case(std::string text, LetterCase letter_case);

// In letters, Roman numerals or English words. Nothing for another token, or a number that it cannot express.
std::optional<std::string> spell_integer(std::int64_t number, std::string_view token, bool ordinal);
std::string_view ordinal_suffix(std::string_view digits);

}  // namespace xq
