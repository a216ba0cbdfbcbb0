#include "xdm/atomic/decimal.h"

#include <gtest/gtest.h>

#include <random>

#include "xdm/error.h"

namespace xq {
namespace {

Decimal number(std::string_view text) {
    return Decimal::parse(text).value();
}

TEST(Decimal, RoundsInEveryMode) {
    // In the order of the enumeration.
    const std::pair<const char*, const char*> cases[] = {
        {"2.5", "2 2 3 3 2 3 "},
        {"-2.5", "-2 -3 -2 -2 -2 -3 "},
        {"3.5", "3 3 4 4 4 4 "},
        {"-0.4", "0 -1 0 0 0 0 "},
        {"2.50000000000000000000000001", "2 2 3 3 3 3 "},
    };
    for (const auto& [text, expected] : cases) {
        std::string results;
        for (int mode = 0; mode <= static_cast<int>(Rounding::half_away_from_zero); ++mode)
            results += number(text).round(0, static_cast<Rounding>(mode)).to_string() + " ";
        EXPECT_EQ(results, expected) << text;
    }
    EXPECT_EQ(number("1250").round(-2, Rounding::half_even).to_string(), "1200");
    EXPECT_EQ(number("1250").round(INT64_MIN, Rounding::half_even).to_string(), "0");
}

TEST(Decimal, KeepsItsLawsAcrossThe64BitBoundary) {
    std::mt19937_64 random(1);
    const auto pick = [&] {
        const auto bits = static_cast<std::int64_t>(random());
        const auto shift = random() % 64;
        return Decimal(bits >> shift | 1, static_cast<int>(random() % 24));
    };
    for (int i = 0; i < 2000; ++i) {
        const Decimal a = pick() * pick();
        const Decimal b = pick();
        ASSERT_EQ((a + b - b).to_string(), a.to_string());
        ASSERT_EQ(a.divide(b, 0, Rounding::toward_zero) * b + a % b, a);
        ASSERT_EQ((a * b).divide(b, a.scale(), Rounding::floor), a);
        ASSERT_EQ(number(a.to_string()), a);
        ASSERT_EQ(a < b, (a - b).sign() < 0);
        ASSERT_EQ(b.to_double(), std::stod(b.to_string()));
    }
}

TEST(Decimal, ConvertsDoubles) {
    EXPECT_EQ(Decimal::shortest(0.1).to_string(), "0.1");
    EXPECT_EQ(Decimal::shortest(-1.5e21).to_string(), "-1500000000000000000000");
    EXPECT_EQ(Decimal::exact(0.1).to_string(), "0.1000000000000000055511151231257827021181583404541015625");
    EXPECT_EQ(Decimal::exact(0x1p70).to_string(), "1180591620717411303424");
    EXPECT_EQ(Decimal::exact(5e-324).to_double(), 5e-324);
}

TEST(Decimal, HasBoundedSize) {
    const Decimal huge = Decimal(1).shifted(Decimal::max_digits - 1);
    EXPECT_THROW(huge * Decimal(1000), Error);
    EXPECT_FALSE(Decimal::parse(std::string(Decimal::max_digits + 1, '9')));
    const Decimal tiny(1, Decimal::max_scale);
    EXPECT_TRUE((tiny * tiny).is_zero());
}

}  // namespace
}  // namespace xq
