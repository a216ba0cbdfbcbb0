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

TEST(DateFunctions, IetfDates) {
    expect_results({
        {"parse-ietf-date('Wed, 06 Jun 1994 07:29:35 GMT')", "1994-06-06T07:29:35Z"},
        {"parse-ietf-date('sunday jun-6 7:29:35.5pdt 94')", "1994-06-06T07:29:35.5-07:00"},
        {"parse-ietf-date('6 - Jun - 2013 24:00 +530 (EST)')", "2013-06-07T00:00:00+05:30"},
        {"parse-ietf-date('31 Jun 2013 10:00')", "FORG0010"},
        {"parse-ietf-date('6 Jun 2013 10:00 CET')", "FORG0010"},
    });
}

TEST(DateFunctions, ZoneNamesOfACountry) {
    expect_results({
        {"('01', '07') ! format-dateTime(xs:dateTime('2020-' || . || '-01T12:00:00-05:00'), '[ZN]', (), (), "
         "'us')",
         "EST CDT"},
        {"format-time(xs:time('12:00:00-05:00'), '[ZN]')", "-05:00"},
    });
}

}  // namespace
}  // namespace xq
