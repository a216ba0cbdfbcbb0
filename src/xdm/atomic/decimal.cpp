#include "xdm/atomic/decimal.h"

#include <algorithm>
#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <charconv>
#include <cmath>
#include <limits>
#include <vector>

#include "xdm/ascii.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

namespace mp = boost::multiprecision;

using BigInteger = mp::number<mp::cpp_int_backend<>, mp::et_off>;
__extension__ using Wide = __int128;

// So many digits always fit 64 bits; a 64-bit coefficient with so many more always fits a Wide.
constexpr int word_digits = 18;
constexpr int min_quotient_scale = 18;
constexpr auto max_bits = static_cast<unsigned>(Decimal::max_digits * 3.3219280949) + 1;

constexpr auto powers_of_ten = [] {
    std::array<std::int64_t, word_digits + 1> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i)
        powers[i] = powers[i - 1] * 10;
    return powers;
}();

BigInteger power_of_ten(int exponent) {
    return exponent <= word_digits ? BigInteger(powers_of_ten[exponent]) : mp::pow(BigInteger(10), exponent);
}

template <class Integer>
bool fits_word(const Integer& value) {
    return value >= std::numeric_limits<std::int64_t>::min() &&
           value <= std::numeric_limits<std::int64_t>::max();
}

template <class Integer>
std::strong_ordering three_way(const Integer& left, const Integer& right) {
    return (left > right) <=> (left < right);
}

template <class Integer>
Integer divide_rounded(const Integer& dividend, const Integer& divisor, Rounding mode) {
    Integer quotient = dividend / divisor;
    const Integer remainder = dividend - quotient * divisor;
    if (remainder == 0)
        return quotient;

    const bool negative = (dividend < 0) != (divisor < 0);
    const auto half =
        three_way<Integer>(remainder * (remainder < 0 ? -2 : 2), divisor < 0 ? -divisor : divisor);
    bool away = false;
    switch (mode) {
    case Rounding::toward_zero:
        break;
    case Rounding::floor:
        away = negative;
        break;
    case Rounding::ceiling:
        away = !negative;
        break;
    case Rounding::half_ceiling:
        away = std::is_gt(half) || (std::is_eq(half) && !negative);
        break;
    case Rounding::half_even:
        away = std::is_gt(half) || (std::is_eq(half) && quotient % 2 != 0);
        break;
    case Rounding::half_away_from_zero:
        away = std::is_gteq(half);
        break;
    }
    if (away)
        quotient += negative ? -1 : 1;
    return quotient;
}

// Boost's own conversions to and from text are quadratic and cannot be interrupted.
std::string digits_of(BigInteger magnitude) {
    const BigInteger base = powers_of_ten[word_digits];
    std::vector<std::int64_t> words;
    for (BigInteger quotient, remainder; magnitude != 0; magnitude.swap(quotient)) {
        check_interrupts();
        mp::divide_qr(magnitude, base, quotient, remainder);
        words.push_back(static_cast<std::int64_t>(remainder));
    }
    std::string digits;
    for (auto word = words.rbegin(); word != words.rend(); ++word) {
        const std::string part = std::to_string(*word);
        digits.append(digits.empty() ? 0 : word_digits - part.size(), '0').append(part);
    }
    return digits;
}

std::int64_t read_word(std::string_view digits, std::int64_t value = 0) {
    for (const char digit : digits)
        value = value * 10 + (digit - '0');
    return value;
}

void read_digits(std::string_view digits, BigInteger& value) {
    for (std::size_t start = 0; start < digits.size(); start += word_digits) {
        check_interrupts();
        const std::string_view word = digits.substr(start, word_digits);
        value *= powers_of_ten[word.size()];
        value += read_word(word);
    }
}

template <class Float>
Decimal shortest_decimal(Float value) {
    std::array<char, 32> buffer{};
    const char* end = std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::scientific).ptr;
    const std::string_view text(buffer.data(), end);
    const std::size_t e = text.find('e');
    const auto exponent = static_cast<int>(read_word(text.substr(e + 2)));
    return Decimal::parse(text.substr(0, e))->shifted(text[e + 1] == '-' ? -exponent : exponent);
}

template <class Float>
Float nearest_float(const Decimal& value) {
    const std::string text = value.to_string();
    Float result = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), result).ec == std::errc())
        return result;
    const bool tiny = text.starts_with("0.") || text.starts_with("-0.");
    return static_cast<Float>(value.sign()) * (tiny ? 0 : std::numeric_limits<Float>::infinity());
}

void check_divisor(const Decimal& divisor) {
    if (divisor.is_zero())
        throw Error("FOAR0001", "division by zero");
}

}  // namespace

struct Decimal::Big : Counted {
    explicit Big(BigInteger value) : value(std::move(value)) {}

    static const BigInteger& of(const Decimal& number) { return static_cast<const Big&>(*number.big_).value; }

    // The coefficient that the number has at a scale no less than its own.
    static BigInteger at_scale(const Decimal& number, int scale) {
        BigInteger coefficient = number.big_ ? of(number) : BigInteger(number.coefficient_);
        if (scale > number.scale_)
            coefficient *= power_of_ten(scale - number.scale_);
        return coefficient;
    }

    // Calls the operation with the coefficients at two such scales, as Wides where they fit.
    template <class Operation>
    static auto combine(const Decimal& left, int left_scale, const Decimal& right, int right_scale,
                        Operation operation) {
        const int left_shift = left_scale - left.scale_;
        const int right_shift = right_scale - right.scale_;
        if (left.big_ || right.big_ || left_shift > word_digits || right_shift > word_digits)
            return operation(at_scale(left, left_scale), at_scale(right, right_scale));
        return operation(Wide{left.coefficient_} * powers_of_ten[left_shift],
                         Wide{right.coefficient_} * powers_of_ten[right_shift]);
    }

    static Decimal make(Wide coefficient, int scale) {
        if (fits_word(coefficient) && scale >= 0 && scale <= max_scale)
            return {static_cast<std::int64_t>(coefficient), scale};
        return make(BigInteger(coefficient), scale);
    }

    static Decimal make(BigInteger coefficient, int scale) {
        check_interrupts();
        if (scale < 0)
            coefficient *= power_of_ten(-scale);
        else if (scale > max_scale)
            coefficient =
                divide_rounded(coefficient, power_of_ten(scale - max_scale), Rounding::half_away_from_zero);
        scale = std::clamp(scale, 0, max_scale);

        for (const int step : {word_digits, 1}) {
            for (; scale >= step && coefficient % powers_of_ten[step] == 0; scale -= step) {
                check_interrupts();
                coefficient /= powers_of_ten[step];
            }
        }
        if (fits_word(coefficient))
            return {static_cast<std::int64_t>(coefficient), scale};
        if (mp::msb(mp::abs(coefficient)) >= max_bits) {
            throw Error("FOAR0002", "numeric value is out of range")
                .with_detail("An integer or decimal may have " + std::to_string(max_digits) + " digits.");
        }
        Decimal result;
        result.scale_ = scale;
        result.big_ = make_ref<Big>(std::move(coefficient));
        return result;
    }

    BigInteger value;
};

Decimal::Decimal(std::int64_t coefficient, int scale)
    : coefficient_(coefficient), scale_(coefficient == 0 ? 0 : scale) {
    for (; scale_ > 0 && coefficient_ % 10 == 0; --scale_)
        coefficient_ /= 10;
}

std::optional<Decimal> Decimal::parse(std::string_view text) {
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+'))
        text.remove_prefix(1);
    std::string_view whole = text.substr(0, text.find('.'));
    std::string_view fraction = text.substr(std::min(whole.size() + 1, text.size()));
    if ((whole.empty() && fraction.empty()) || !is_all_digits(whole) || !is_all_digits(fraction))
        return std::nullopt;

    whole.remove_prefix(std::min(whole.find_first_not_of('0'), whole.size()));
    fraction = fraction.substr(0, max_scale + 1);  // one more, to round by
    const auto scale = static_cast<int>(fraction.size());
    if (whole.size() + fraction.size() <= word_digits) {
        const std::int64_t magnitude = read_word(fraction, read_word(whole));
        return Decimal(negative ? -magnitude : magnitude, scale);
    }
    if (whole.size() + fraction.size() > max_digits)
        return std::nullopt;
    BigInteger magnitude;
    read_digits(whole, magnitude);
    read_digits(fraction, magnitude);
    return Big::make(negative ? -magnitude : magnitude, scale);
}

Decimal Decimal::shortest(double value) {
    return shortest_decimal(value);
}

Decimal Decimal::shortest(float value) {
    return shortest_decimal(value);
}

Decimal Decimal::exact(double value) {
    if (std::trunc(value) == value && std::abs(value) < 0x1p63)
        return Decimal(static_cast<std::int64_t>(value));
    constexpr int mantissa_bits = std::numeric_limits<double>::digits;
    int exponent = 0;
    const BigInteger mantissa =
        static_cast<std::int64_t>(std::ldexp(std::frexp(value, &exponent), mantissa_bits));
    exponent -= mantissa_bits;
    // m / 2^n is m * 5^n / 10^n.
    return Big::make(mantissa * mp::pow(BigInteger(exponent < 0 ? 5 : 2), std::abs(exponent)),
                     std::max(-exponent, 0));
}

int Decimal::sign() const {
    return big_ ? Big::of(*this).sign() : (coefficient_ > 0) - (coefficient_ < 0);
}

std::optional<std::int64_t> Decimal::to_int64() const {
    return big_ || scale_ != 0 ? std::nullopt : std::optional(coefficient_);
}

double Decimal::to_double() const {
    // A quotient of two exact doubles is correctly rounded.
    constexpr std::int64_t exact_limit = std::int64_t{1} << std::numeric_limits<double>::digits;
    if (!big_ && scale_ <= word_digits && coefficient_ > -exact_limit && coefficient_ < exact_limit)
        return static_cast<double>(coefficient_) / static_cast<double>(powers_of_ten[scale_]);
    return nearest_float<double>(*this);
}

float Decimal::to_float() const {
    return to_int64() ? static_cast<float>(coefficient_) : nearest_float<float>(*this);
}

std::string Decimal::to_string() const {
    std::string text;
    append_to(text);
    return text;
}

void Decimal::append_to(std::string& out) const {
    if (sign() < 0)
        out += '-';
    const auto bits = static_cast<std::uint64_t>(coefficient_);
    const std::string digits =
        big_ ? digits_of(mp::abs(Big::of(*this))) : std::to_string(coefficient_ < 0 ? -bits : bits);
    const auto scale = static_cast<std::size_t>(scale_);
    if (scale == 0)
        out += digits;
    else if (scale >= digits.size())
        out.append("0.").append(scale - digits.size(), '0').append(digits);
    else
        out.append(digits, 0, digits.size() - scale).append(".").append(digits, digits.size() - scale);
}

Decimal Decimal::round(std::int64_t precision, Rounding mode) const {
    if (precision >= scale_)
        return *this;
    const auto scale = static_cast<int>(std::max<std::int64_t>(precision, -max_digits - 2));
    return Big::combine(*this, scale_, Decimal(1), scale_ - scale,
                        [&](const auto& coefficient, const auto& unit) {
                            return Big::make(divide_rounded(coefficient, unit, mode), scale);
                        });
}

Decimal Decimal::shifted(int exponent) const {
    return big_ ? Big::make(Big::of(*this), scale_ - exponent)
                : Big::make(Wide{coefficient_}, scale_ - exponent);
}

Decimal Decimal::divide(const Decimal& divisor, int scale, Rounding mode) const {
    check_divisor(divisor);
    const int dividend_scale = std::max(scale_, divisor.scale_ + scale);
    return Big::combine(*this, dividend_scale, divisor, dividend_scale - scale,
                        [&](const auto& left, const auto& right) {
                            return Big::make(divide_rounded(left, right, mode), scale);
                        });
}

Decimal Decimal::operator-() const {
    return big_ ? Big::make(-Big::of(*this), scale_) : Big::make(-Wide{coefficient_}, scale_);
}

Decimal Decimal::operator+(const Decimal& other) const {
    const int scale = std::max(scale_, other.scale_);
    return Big::combine(*this, scale, other, scale,
                        [&](const auto& left, const auto& right) { return Big::make(left + right, scale); });
}

Decimal Decimal::operator*(const Decimal& other) const {
    return Big::combine(*this, scale_, other, other.scale_, [&](const auto& left, const auto& right) {
        return Big::make(left * right, scale_ + other.scale_);
    });
}

Decimal Decimal::operator/(const Decimal& other) const {
    return divide(other, std::max(min_quotient_scale, scale_), Rounding::half_away_from_zero);
}

Decimal Decimal::operator%(const Decimal& other) const {
    check_divisor(other);
    const int scale = std::max(scale_, other.scale_);
    return Big::combine(*this, scale, other, scale,
                        [&](const auto& left, const auto& right) { return Big::make(left % right, scale); });
}

std::strong_ordering Decimal::operator<=>(const Decimal& other) const {
    const int scale = std::max(scale_, other.scale_);
    return Big::combine(*this, scale, other, scale,
                        [](const auto& left, const auto& right) { return three_way(left, right); });
}

}  // namespace xq
