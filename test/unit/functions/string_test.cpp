#include "unit/eval/query.h"
#include "unit/syntax/outline.h"
#include "xdm/unicode.h"

namespace xq {
namespace {

TEST(StringFunctions, CountCharactersNotBytes) {
    expect_results({
        {"string-length('aé𝄞'), 123 ! string-length()", "3 3"},
        {"substring('aé𝄞z', 2, 2), substring('abc', 1.5), substring('abc', -1, 3)", "é𝄞 bc a"},
        {"substring('abc', 0 div 0e0), substring('abc', -1 div 0e0, 1 div 0e0), substring('abc', 1e300)",
         "  "},
        {"translate('aébéc', 'éaéc', '𝄞x')", "x𝄞b𝄞"},
        {"string-to-codepoints('a𝄞'), codepoints-to-string((233, 97))", "97 119070 éa"},
        {"codepoints-to-string(4294967393)", "FOCH0001"},
    });
}

TEST(StringFunctions, JoinAndSearch) {
    expect_results({
        {"concat(1, (), <a>b</a>), string-join(('', 1, 2), '-'), normalize-space(' a  b ')", "1b -1-2 a b"},
        {"contains((), ''), starts-with('ab', 'b'), ends-with('ab', 'b')", "true false true"},
        {"substring-before('a=b=c', '='), substring-after('a=b=c', '='), substring-after('a', 'x')",
         "a b=c "},
        {"substring-after('Résumé!', 'RESUME', 'http://www.w3.org/2013/collation/UCA?strength=primary')",
         "!"},
        {"compare('a', 'B'), compare('a', ()), codepoint-equal('a', 'a')", "1 true"},
        {"contains-token(('a b', 'cd e'), ' e '), contains-token('cd', 'c'), contains-token('', '')",
         "true false false"},
        {"contains('a', 'a', 'urn:unknown')", "FOCH0002"},
    });
}

TEST(StringFunctions, CaseAndNormalization) {
    expect_results({
        {"upper-case('straße'), upper-case('`az{'), lower-case('@AZ['), lower-case('ΟΔΟΣ Σ')",
         "STRASSE `AZ{ @az[ οδος σ"},
        {"normalize-unicode('e&#x301;'), normalize-unicode('é', ' nfd '), normalize-unicode('ﬁ', 'NFKC')",
         "\u00E9 e\u0301 fi"},
        {"normalize-unicode('a', 'NFX')", "FOCH0003"},
    });
}

TEST(StringFunctions, LongTextIsConvertedWithoutSeams) {
    EXPECT_EQ(to_upper_case(repeat("aŉ", 30'000)), repeat("AʼN", 30'000));
    EXPECT_EQ(to_lower_case(repeat("ΑΣΑΣ ", 30'000)), repeat("ασας ", 30'000));
    EXPECT_EQ(to_normal_form(repeat("e\u0301", 30'000), "NFC"), repeat("\u00E9", 30'000));
    EXPECT_THROW(to_normal_form(repeat("\u0301\u0323", 30'000), "NFC"), LimitExceeded);
}

TEST(StringFunctions, Uris) {
    expect_results({
        {"'a b/é%~' ! (encode-for-uri(.), iri-to-uri(.), escape-html-uri(.))",
         "a%20b%2F%C3%A9%25~ a%20b/%C3%A9%~ a b/%C3%A9%~"},
        {"declare base-uri 'http://h/a/b'; resolve-uri('../c'), resolve-uri('d', 'file:/e/f')",
         "http://h/c file:/e/d"},
        {"resolve-uri('a')", "FONS0005"},
        {"resolve-uri('a', 'b/c')", "FORG0002"},
    });
}

}  // namespace
}  // namespace xq
