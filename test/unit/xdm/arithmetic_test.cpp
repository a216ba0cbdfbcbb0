#include "xdm/atomic/arithmetic.h"

#include <gtest/gtest.h>

#include "unit/xdm/atomic_support.h"

namespace xq {
namespace {

using enum ArithmeticOp;

TEST(Arithmetic, Calculates) {
    const struct {
        const char* left;
        ArithmeticOp op;
        const char *right, *expected;
    } cases[] = {
        {"long 9223372036854775807", add, "byte 1", "integer 9223372036854775808"},
        {"integer -9223372036854775808", integer_divide, "integer -1", "integer 9223372036854775808"},
        {"integer -7", modulo, "integer 2", "integer -1"},
        {"integer 2", divide, "integer 3", "decimal 0.666666666666666667"},
        {"decimal 0.00000000000000000005", divide, "integer 2", "decimal 0.00000000000000000003"},
        {"decimal 7.5", integer_divide, "decimal -2", "integer -3"},
        {"integer 1", modulo, "integer 0", "FOAR0001"},
        {"double 1", divide, "integer 0", "double INF"},
        {"double INF", integer_divide, "integer 2", "FOAR0002"},
        {"float 0.5", add, "decimal 0.25", "float 0.75"},
        {"untypedAtomic 2", multiply, "integer 3", "double 6"},
        {"string 2", multiply, "integer 3", "XPTY0004"},
        {"column decimal 1.10", add, "column decimal 2.20", "decimal 3.3"},
        {"column decimal -Infinity", add, "integer 1", "double -INF"},
        {"date 2000-01-31", add, "yearMonthDuration P1M", "date 2000-02-29"},
        {"date 0001-01-01Z", subtract, "dayTimeDuration PT0.5S", "date 0000-12-31Z"},
        {"date 9999999-12-31", add, "dayTimeDuration P1D", "FODT0001"},
        {"date 2000-01-01", add, "duration P1D", "XPTY0004"},
        {"dayTimeDuration P1DT2H", add, "time 23:00:00", "time 01:00:00"},
        {"dateTime 2000-01-01T00:00:00.5Z", subtract, "dateTime 2000-01-01T00:00:00-01:00",
         "dayTimeDuration -PT59M59.5S"},
        {"yearMonthDuration P2Y11M", multiply, "double 2.3", "yearMonthDuration P6Y9M"},
        {"dayTimeDuration PT1S", divide, "integer 3", "dayTimeDuration PT0.333333333S"},
        {"dayTimeDuration PT1S", multiply, "double 1e30", "FODT0002"},
        {"dayTimeDuration PT1S", multiply, "double NaN", "FOCA0005"},
        {"dayTimeDuration P1D", divide, "dayTimeDuration PT16H", "decimal 1.5"},
    };
    for (const auto& row : cases) {
        EXPECT_EQ(
            outcome_of([&] { return calculate(row.op, atomic_from(row.left), atomic_from(row.right)); }),
            row.expected)
            << row.left << " with " << row.right;
    }
}

TEST(Arithmetic, RoundsTheExactValueOfADouble) {
    const auto round = [](double value, int precision) {
        return round_number(Atomic::float64(value), precision, Rounding::half_ceiling).to_string();
    };
    EXPECT_EQ(round(2.5, 0), "3");
    EXPECT_EQ(round(-2.5, 0), "-2");
    EXPECT_EQ(round(-0.5, 0), "-0");
    EXPECT_EQ(round(0.49999999999999994, 0), "0");
    EXPECT_EQ(round(35.425, 2), "35.42");
}

TEST(Arithmetic, Negates) {
    EXPECT_EQ(negate(Atomic::integer(INT64_MIN)).to_string(), "9223372036854775808");
    EXPECT_EQ(outcome_of([] { return negate(Atomic::untyped("0")); }), "double -0");
    EXPECT_EQ(outcome_of([] { return negate(Atomic::string("0")); }), "XPTY0004");
}

}  // namespace
}  // namespace xq
