#include "xdm/atomic/cast.h"

#include <gtest/gtest.h>

#include "unit/xdm/atomic_support.h"

namespace xq {
namespace {

TEST(Cast, ReadsLexicalFormsAndWritesCanonicalOnes) {
    const std::pair<const char*, const char*> cases[] = {
        {"integer  +007 ", "integer 7"},
        {"integer 1.0", "FORG0001"},
        {"byte 128", "FORG0001"},
        {"unsignedLong 18446744073709551615", "unsignedLong 18446744073709551615"},
        {"unsignedLong 18446744073709551616", "FORG0001"},
        {"decimal -.50", "decimal -0.5"},
        {"decimal .", "FORG0001"},
        {"decimal 1e3", "FORG0001"},
        {"double 1e6", "double 1.0E6"},
        {"double 999999.5", "double 999999.5"},
        {"double 0.000001", "double 0.000001"},
        {"double 1.25e-7", "double 1.25E-7"},
        {"double -0", "double -0"},
        {"double +INF", "double INF"},
        {"double -1e999", "double -INF"},
        {"double 1e-999", "double 0"},
        {"double inf", "FORG0001"},
        {"double 1e", "FORG0001"},
        {"float 0.1", "float 0.1"},
        {"float 1e39", "float INF"},
        {"boolean 1", "boolean true"},
        {"boolean TRUE", "FORG0001"},
        {"token  a \t b ", "token a b"},
        {"NCName a:b", "FORG0001"},
        {"language en-", "FORG0001"},
        {"hexBinary 0aFf", "hexBinary 0AFF"},
        {"hexBinary -1", "FORG0001"},
        {"base64Binary YW Jj ZA==", "base64Binary YWJjZA=="},
        {"base64Binary YWJjZB==", "FORG0001"},
        {"date 0000-02-29", "date 0000-02-29"},
        {"date 1900-02-29", "FORG0001"},
        {"date -9999999-01-01-14:00", "date -9999999-01-01-14:00"},
        {"date 10000000-01-01", "FODT0001"},
        {"date 2000-01-01+14:01", "FORG0001"},
        {"dateTime 1999-12-31T24:00:00+00:00", "dateTime 2000-01-01T00:00:00Z"},
        {"dateTimeStamp 2000-01-01T00:00:00", "FORG0001"},
        {"time 01:02:03.1234567891", "time 01:02:03.123456789"},
        {"time 24:00:01", "FORG0001"},
        {"gMonthDay --02-29", "gMonthDay --02-29"},
        {"gDay ---31Z", "gDay ---31Z"},
        {"duration -P13M1DT25H0.50S", "duration -P1Y1M2DT1H0.5S"},
        {"duration P1DT", "FORG0001"},
        {"duration P99999999999999999999D", "FODT0002"},
        {"yearMonthDuration -P0Y", "yearMonthDuration P0M"},
        {"dayTimeDuration P1M", "FORG0001"},
        {"QName p:a", "FONS0004"},
        {"column decimal 1.50", "column decimal 1.5"},
        {"column decimal NaN", "column untypedAtomic NaN"},
        {"column duration P1D", "column dayTimeDuration P1D"},
        {"column duration P1Y", "column yearMonthDuration P1Y"},
        {"column duration P1M1D", "column duration P1M1D"},
    };
    for (const auto& row : cases)
        EXPECT_EQ(outcome_of([&] { return atomic_from(row.first); }), row.second) << row.first;
}

TEST(Cast, ConvertsBetweenTypes) {
    const struct {
        const char *value, *target, *expected;
    } cases[] = {
        {"decimal -1.9", "integer", "integer -1"},
        {"double 1e20", "integer", "integer 100000000000000000000"},
        {"double NaN", "decimal", "FOCA0002"},
        {"double NaN", "boolean", "boolean false"},
        {"boolean true", "float", "float 1"},
        {"short 1", "numeric", "short 1"},
        {"string 1", "numeric", "double 1"},
        {"dateTime 1969-07-20T20:17:40Z", "date", "date 1969-07-20Z"},
        {"dateTime 1969-07-20T20:17:40Z", "time", "time 20:17:40Z"},
        {"date 1969-07-20", "gMonth", "gMonth --07"},
        {"date 1969-07-20", "time", "XPTY0004"},
        {"duration P1Y2D", "dayTimeDuration", "dayTimeDuration P2D"},
        {"hexBinary 61", "base64Binary", "base64Binary YQ=="},
        {"anyURI 1", "integer", "XPTY0004"},
        {"column integer 1", "integer", "integer 1"},
    };
    for (const auto& row : cases) {
        const Atomic value = atomic_from(row.value);
        const AtomicType target = find_atomic_type(row.target).value();
        EXPECT_EQ(outcome_of([&] { return cast(value, target); }), row.expected) << row.value;
        const bool gives_value = std::string_view(row.expected).find(' ') != std::string_view::npos;
        EXPECT_EQ(try_cast(value, target).has_value(), gives_value) << row.value;
    }
}

TEST(Cast, ResolvesPrefixes) {
    const NamespaceBindings namespaces{{"", "urn:default"}, {"p", "urn:p"}};
    EXPECT_EQ(cast(Atomic::string(" p:a "), AtomicType::qname, &namespaces).as_qname().uri(), "urn:p");
    EXPECT_EQ(cast(Atomic::string("a"), AtomicType::qname, &namespaces).as_qname().uri(), "urn:default");
}

TEST(Cast, NamesTheOffendingValue) {
    try {
        cast_text("twelve", AtomicType::integer);
        FAIL();
    } catch (const Error& error) {
        EXPECT_EQ(error.message, "invalid value for type xs:integer: \"twelve\"");
    }
}

}  // namespace
}  // namespace xq
