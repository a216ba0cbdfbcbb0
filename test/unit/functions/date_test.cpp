#include "unit/eval/query.h"

namespace xq {
namespace {

TEST(DateFunctions, TakeApartAndAdjust) {
    expect_results({
        {"seconds-from-duration(xs:duration('-PT61.5S')), year-from-date(xs:date('-0044-03-15'))",
         "-1.5 -44"},
        {"adjust-date-to-timezone(xs:date('2024-03-01+02:00'))", "2024-02-29Z"},
        {"adjust-time-to-timezone(xs:time('10:00:00'), xs:dayTimeDuration('PT15H'))", "FODT0003"},
        {"dateTime(xs:date('2024-03-01Z'), xs:time('10:00:00+01:00'))", "FORG0008"},
    });
}

TEST(DateFunctions, Format) {
    expect_results({
        {"format-date(xs:date('2021-01-03'), '[FNn], [D1o] [MNn,*-3] [Y01], [[week [W]]]')",
         "Sunday, 3rd Jan 21, [week 53]"},
        {"format-time(xs:time('00:05:09.987-05:30'), '[h]:[m]:[s].[f01] [PN] [z]')",
         "12:05:09.98 AM GMT-05:30"},
        {"format-dateTime(xs:dateTime('2024-07-01T12:00:00Z'), '[H01] [ZN]', (), (), 'America/New_York')",
         "08 EDT"},
        {"format-date(xs:date('2021-01-03'), '[H]')", "FOFD1350"},
        {"format-date(xs:date('2021-01-03'), '[Y')", "FOFD1340"},
    });
}

}  // namespace
}  // namespace xq
