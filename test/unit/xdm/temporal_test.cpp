#include "xdm/atomic/temporal.h"

#include <gtest/gtest.h>

namespace xq {
namespace {

TEST(Temporal, CountsEveryDayOfTwoCyclesAroundYearZero) {
    CivilDate date{-400, 1, 1};
    for (std::int64_t days = days_from_civil(date); date.year < 401; ++days) {
        ASSERT_EQ(days_from_civil(date), days);
        ASSERT_EQ(civil_from_days(days), date);
        if (++date.day > days_in_month(date.year, date.month))
            date =
                date.month == 12 ? CivilDate{date.year + 1, 1, 1} : CivilDate{date.year, date.month + 1, 1};
    }
    EXPECT_EQ(days_from_civil({1970, 1, 1}), 0);
    EXPECT_EQ(days_from_civil({2000, 1, 1}), 10'957);
}

TEST(Temporal, GivesTheInstantInUtc) {
    DateTime value;
    ASSERT_EQ(parse_date_time("1970-01-01T00:00:00.25+01:30", AtomicType::date_time, value), ParseStatus::ok);
    EXPECT_EQ(value.instant(), (Instant{-5400, 250'000'000}));
    EXPECT_EQ(adjust_to_timezone(value, 0).date(), (CivilDate{1969, 12, 31}));
    EXPECT_EQ(adjust_to_timezone(value, std::nullopt).instant().seconds, 0);
}

}  // namespace
}  // namespace xq
