#include "xdm/atomic/compare.h"

#include <gtest/gtest.h>

#include "unit/xdm/atomic_support.h"

namespace xq {
namespace {

using enum Comparison;

TEST(Compare, GivesValueAndGeneralComparisons) {
    const char* const yes = "boolean true";
    const char* const no = "boolean false";
    const char* const error = "XPTY0004";
    const struct {
        const char* left;
        Comparison comparison;
        const char *right, *by_value, *in_general;
    } cases[] = {
        {"integer 9007199254740993", gt, "decimal 9007199254740992.5", yes, yes},
        {"decimal 1.1", eq, "float 1.1", yes, yes},
        {"double 1.1", eq, "float 1.1", no, no},
        {"double NaN", ne, "double NaN", yes, yes},
        {"double NaN", le, "double NaN", no, no},
        {"untypedAtomic 10", lt, "untypedAtomic 9", yes, yes},
        {"untypedAtomic 10", lt, "integer 9", error, no},
        {"untypedAtomic ten", lt, "integer 9", error, "FORG0001"},
        {"string 1", eq, "integer 1", error, error},
        {"anyURI a", eq, "string a", yes, yes},
        {"time 23:00:00-02:00", gt, "time 02:00:00Z", yes, yes},
        {"gYear 2000", lt, "gYear 2001", error, error},
        {"yearMonthDuration P0M", eq, "dayTimeDuration PT0S", yes, yes},
        {"yearMonthDuration P1M", lt, "dayTimeDuration P31D", error, error},
        {"column duration P1M", lt, "dayTimeDuration P31D", yes, yes},
        {"column integer 10", gt, "string  9 ", yes, yes},
        {"untypedAtomic abc", gt, "column integer 10", yes, yes},
        {"column date 2020-01-02", ge, "string 2020-01-02", yes, yes},
        {"column decimal Infinity", gt, "integer 5", yes, yes},
        {"column decimal -Infinity", lt, "string -5", yes, yes},
        {"column decimal NaN", eq, "column decimal NaN", no, no},
        {"column date infinity", gt, "date 9999999-12-31", yes, yes},
        {"column date -infinity", eq, "column dateTime -infinity", yes, yes},
        {"column date infinity", eq, "integer 1", error, error},
    };
    for (const auto& row : cases) {
        SCOPED_TRACE(std::string(row.left) + " with " + row.right);
        const Atomic left = atomic_from(row.left);
        const Atomic right = atomic_from(row.right);
        const Collation& collation = codepoint_collation();
        EXPECT_EQ(outcome_of(
                      [&] { return Atomic::boolean(value_compare(row.comparison, left, right, collation)); }),
                  row.by_value);
        EXPECT_EQ(outcome_of([&] {
                      return Atomic::boolean(general_compare(row.comparison, left, right, collation));
                  }),
                  row.in_general);
    }
}

TEST(Compare, SortsNanFirst) {
    const char* const ascending[] = {"column decimal NaN", "double -INF", "integer -1", "float 0.5",
                                     "column decimal Infinity"};
    for (int i = 0; i < 5; ++i) {
        for (int j = 0; j < 5; ++j)
            EXPECT_EQ(sort_order(atomic_from(ascending[i]), atomic_from(ascending[j]), codepoint_collation()),
                      (i > j) - (i < j));
    }
}

TEST(Compare, HashesTheSameValuesAlike) {
    const struct {
        const char *left, *right;
        bool same_value, same_key;
    } cases[] = {
        {"integer 1", "double 1", true, true},
        {"double -0", "decimal 0", true, true},
        {"double NaN", "float NaN", true, true},
        {"decimal 1.1", "float 1.1", true, false},
        {"integer 9007199254740993", "double 9007199254740992", true, false},
        {"untypedAtomic a", "anyURI a", true, true},
        {"string 1", "integer 1", false, false},
        {"date 2000-01-01", "date 2000-01-01Z", true, false},
        {"time 13:00:00+01:00", "time 12:00:00Z", true, true},
        {"duration P12M", "yearMonthDuration P1Y", true, true},
        {"hexBinary 61", "base64Binary YQ==", false, false},
        {"column decimal Infinity", "double INF", true, false},
    };
    for (const auto& row : cases) {
        SCOPED_TRACE(std::string(row.left) + " with " + row.right);
        const Atomic left = atomic_from(row.left);
        const Atomic right = atomic_from(row.right);
        const Collation& collation = codepoint_collation();
        EXPECT_EQ(same_value(left, right, collation), row.same_value);
        EXPECT_EQ(same_key(left, right), row.same_key);
        EXPECT_TRUE(!row.same_value || hash_value(left, collation) == hash_value(right, collation));
        EXPECT_TRUE(!row.same_key || hash_key(left) == hash_key(right));
    }
}

}  // namespace
}  // namespace xq
