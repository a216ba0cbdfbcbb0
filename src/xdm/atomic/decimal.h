// Exact decimal numbers of arbitrary precision, which allocate only beyond 64 bits.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "xdm/ref.h"

namespace xq {

enum class Rounding : std::uint8_t {
    toward_zero,
    floor,
    ceiling,
    half_ceiling,  // fn:round
    half_even,
    half_away_from_zero,
};

// coefficient / 10^scale, without trailing zeros in the fraction.
class Decimal {
public:
    // Enough for any SQL numeric. More digits are FOAR0002; a longer fraction is rounded.
    static constexpr int max_digits = 150'000;
    static constexpr int max_scale = 16'383;

    Decimal() = default;
    explicit Decimal(std::int64_t integer) : coefficient_(integer) {}
    Decimal(std::int64_t coefficient, int scale);  // 0 <= scale <= max_scale

    // The lexical form of xs:decimal, without white space. Fails on more than max_digits too.
    static std::optional<Decimal> parse(std::string_view text);
    // Of a finite number: the shortest decimal that reads back as it, or its exact value.
    static Decimal shortest(double value);
    static Decimal shortest(float value);
    static Decimal exact(double value);

    int sign() const;
    int scale() const { return scale_; }
    bool is_zero() const { return !big_ && coefficient_ == 0; }
    bool is_integer() const { return scale_ == 0; }
    std::optional<std::int64_t> to_int64() const;  // if it is an integer that fits
    double to_double() const;
    float to_float() const;
    std::string to_string() const;
    void append_to(std::string& out) const;

    // To a multiple of 10^-precision.
    Decimal round(std::int64_t precision, Rounding mode) const;
    // Multiplied by 10^exponent.
    Decimal shifted(int exponent) const;
    // With `scale` fractional digits. Like the operators, it raises FOAR0001 for a divisor of zero.
    Decimal divide(const Decimal& divisor, int scale, Rounding mode) const;

    Decimal operator-() const;
    Decimal operator+(const Decimal& other) const;
    Decimal operator-(const Decimal& other) const { return *this + -other; }
    Decimal operator*(const Decimal& other) const;
    Decimal operator/(const Decimal& other) const;  // half away from zero, to max(18, scale()) digits
    Decimal operator%(const Decimal& other) const;  // has the sign of the dividend
    std::strong_ordering operator<=>(const Decimal& other) const;
    bool operator==(const Decimal& other) const { return std::is_eq(*this <=> other); }

private:
    friend class Atomic;
    struct Big;

    std::int64_t coefficient_ = 0;
    std::int32_t scale_ = 0;
    Ref<const Counted> big_;  // a Big: the coefficient, if and only if 64 bits are too few
};

}  // namespace xq
