// fn:format-number.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "functions/numeric/numeric_format.h"
#include "syntax/module.h"
#include "xdm/atomic/arithmetic.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

constexpr std::size_t npos = std::u32string_view::npos;

struct SubPicture {
    std::string prefix;
    std::string suffix;
    DigitPattern whole;
    DigitPattern fraction;
    std::optional<DigitPattern> exponent;
    int scaling_factor = 0;  // how many digits a mantissa has before its point
    int multiplier = 1;      // for per cent and per mille
};

class PictureParser {
public:
    PictureParser(std::string_view picture, const DecimalFormat& format)
        : picture_(picture), format_(format) {}

    SubPicture parse(bool negative) const {
        const std::u32string signs = to_code_points(picture_);
        const std::u32string_view text = signs;
        const std::size_t split = text.find(format_.pattern_separator);
        require(split == text.rfind(format_.pattern_separator), "There may be only one pattern separator.");

        SubPicture first = parse_sub_picture(text.substr(0, split));
        if (split != npos) {
            SubPicture second = parse_sub_picture(text.substr(split + 1));
            return negative ? second : first;
        }
        if (negative) {
            std::string minus;
            append_utf8(minus, format_.minus_sign);
            first.prefix.insert(0, minus);
        }
        return first;
    }

private:
    void require(bool condition, const char* rule) const {
        if (!condition)
            throw Error("FODF1310", fmt::format("invalid picture {} for a number", quote_value(picture_)))
                .with_detail(rule);
    }

    bool is_digit(char32_t c) const { return c >= format_.zero_digit && c <= format_.zero_digit + 9; }
    bool is_active(char32_t c) const {
        return is_digit(c) || c == format_.digit || c == format_.decimal_separator ||
               c == format_.grouping_separator;
    }

    SubPicture parse_sub_picture(std::u32string_view text) const {
        SubPicture result;
        const auto active = [this](char32_t c) { return is_active(c); };
        const std::size_t start = std::find_if(text.begin(), text.end(), active) - text.begin();
        const std::size_t end =
            std::max<std::size_t>(start, text.rend() - std::find_if(text.rbegin(), text.rend(), active));
        result.prefix = parse_passive(text.substr(0, start), result);
        result.suffix = parse_passive(text.substr(end), result);

        std::u32string_view mantissa = text.substr(start, end - start);
        if (const std::size_t split = mantissa.find(format_.exponent_separator); split != npos) {
            result.exponent = parse_digits(mantissa.substr(split + 1));
            require(result.exponent->mandatory == mantissa.size() - split - 1,
                    "An exponent takes mandatory digits only.");
            require(result.multiplier == 1, "An exponent cannot go with a percent or per-mille sign.");
            mantissa = mantissa.substr(0, split);
        }
        const std::u32string_view whole = mantissa.substr(0, mantissa.find(format_.decimal_separator));
        result.whole = parse_digits(std::u32string(whole.rbegin(), whole.rend()));
        result.whole.detect_interval();
        result.fraction = parse_digits(mantissa.substr(std::min(whole.size() + 1, mantissa.size())));
        require(result.whole.size() + result.fraction.size() > 0, "There must be a digit sign.");
        result.scaling_factor =
            static_cast<int>(std::min<std::size_t>(result.whole.mandatory, Decimal::max_digits));
        ensure_a_digit(result);
        return result;
    }

    std::string parse_passive(std::u32string_view text, SubPicture& result) const {
        std::string out;
        for (const char32_t c : text) {
            if (c == format_.percent || c == format_.per_mille) {
                require(result.multiplier == 1, "There may be only one percent or per-mille sign.");
                result.multiplier = c == format_.percent ? 100 : 1000;
            }
            append_utf8(out, c);
        }
        return out;
    }

    // Takes the signs from the decimal point outward.
    DigitPattern parse_digits(std::u32string_view text) const {
        DigitPattern pattern;
        pattern.zero = format_.zero_digit;
        for (const char32_t c : text) {
            check_interrupts();
            if (c == format_.digit) {
                ++pattern.optional;
            } else if (c == format_.grouping_separator) {
                require(pattern.size() > 0 && pattern.separators.emplace(pattern.size(), c).second,
                        "A grouping separator cannot touch another, or the decimal point.");
            } else {
                require(is_digit(c),
                        "Only grouping separators and one decimal separator may stand among the digits.");
                require(pattern.optional == 0, "Optional digits must lie outside the mandatory ones.");
                ++pattern.mandatory;
            }
        }
        return pattern;
    }

    // The adjustments of F&O 4.7.4, after which even zero shows a digit.
    static void ensure_a_digit(SubPicture& picture) {
        DigitPattern& whole = picture.whole;
        DigitPattern& fraction = picture.fraction;
        if (whole.mandatory == 0 && fraction.size() == 0)
            (picture.exponent ? fraction : whole).mandatory = 1;
        if (picture.exponent && whole.mandatory == 0 && whole.optional > 0)
            whole.mandatory = 1;
        if (whole.mandatory == 0 && fraction.mandatory == 0) {
            fraction.mandatory = 1;
            --fraction.optional;
        }
    }

    std::string_view picture_;
    const DecimalFormat& format_;
};

// Of a positive number: 3 for 123.4, 0 for 0.5, -2 for 0.005.
int digits_before_point(const Decimal& value) {
    const std::string text = value.to_string();
    if (text.starts_with("0."))
        return 2 - static_cast<int>(text.find_first_not_of('0', 2));
    return static_cast<int>(std::min(text.find('.'), text.size()));
}

void append_magnitude(std::string& out, const Decimal& value, const SubPicture& picture,
                      const DecimalFormat& format) {
    const int exponent =
        picture.exponent && !value.is_zero() ? digits_before_point(value) - picture.scaling_factor : 0;
    const auto precision = static_cast<std::int64_t>(picture.fraction.size());
    const std::string text = value.shifted(-exponent).round(precision, Rounding::half_even).to_string();
    const std::string whole = text.substr(0, text.find('.'));

    out += picture.whole.write_integer(whole == "0" ? "" : whole);
    const std::string fraction =
        picture.fraction.write_fraction(text.substr(std::min(whole.size() + 1, text.size())));
    if (!fraction.empty())
        append_utf8(out, format.decimal_separator);
    out += fraction;
    if (picture.exponent) {
        append_utf8(out, format.exponent_separator);
        if (exponent < 0)
            append_utf8(out, format.minus_sign);
        out += picture.exponent->write_integer(std::to_string(std::abs(exponent)));
    }
}

Decimal to_decimal(const Atomic& number) {
    if (number.type() == AtomicType::float64)
        return Decimal::shortest(number.as_double());
    return number.type() == AtomicType::float32 ? Decimal::shortest(number.as_float()) : number.as_decimal();
}

}  // namespace

std::string format_number(const Atomic& value, std::string_view picture_text, const DecimalFormat& format) {
    const bool negative = std::signbit(value.as_double());
    const SubPicture picture = PictureParser(picture_text, format).parse(negative);
    if (value.is_nan())
        return format.nan;

    const Atomic magnitude = calculate(ArithmeticOp::multiply, value,
                                       Atomic::integer(negative ? -picture.multiplier : picture.multiplier));
    std::string out = picture.prefix;
    if (is_floating(magnitude.type()) && std::isinf(magnitude.as_double()))
        out += format.infinity;
    else
        append_magnitude(out, to_decimal(magnitude), picture, format);
    return out + picture.suffix;
}

}  // namespace xq
