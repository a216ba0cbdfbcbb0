#include "unit/eval/query.h"

namespace xq {
namespace {

TEST(NumericFunctions, FormatIntegers) {
    expect_results({
        {"format-integer(-1234567, '#,##0'), format-integer(7, '٠٠'), format-integer(112, '1;o')",
         "-1,234,567 ٠٧ 112th"},
        {"format-integer(28, 'A'), format-integer(1994, 'i'), format-integer(0, 'I')", "AB mcmxciv 0"},
        {"format-integer(1042, 'Ww;o')", "One Thousand and Forty-Second"},
        {"format-integer(1, '0#')", "FODF1310"},
    });
}

TEST(NumericFunctions, FormatNumbers) {
    expect_results({
        {"format-number(1234.565, '#,##0.00'), format-number(-0.256, '0%;(0%)')", "1,234.56 (26%)"},
        {"format-number(0.00123e0, '00.0e0'), format-number(0, '#.#'), format-number((), '0')",
         "12.3e-4 .0 NaN"},
        {"declare decimal-format de decimal-separator = ',' grouping-separator = '.'; format-number(1234.5, "
         "'#.##0,00', 'de')",
         "1.234,50"},
        {"format-number(1, '0', 'de')", "FODF1280"},
        {"format-number(1, '0.0.0')", "FODF1310"},
    });
}

TEST(NumericFunctions, FormatNameUsesTheNamespacesOfTheCall) {
    expect_results({
        {"declare decimal-format Q{u}f minus-sign = '~'; <a xmlns:p='u'>{ format-number(-1, '0', 'p:f') "
         "}</a>/text()",
         "~1"},
        {"declare decimal-format Q{u}f minus-sign = '~'; <a xmlns:p='u'/>, format-number(-1, '0', 'p:f')",
         "FODF1280"},
    });
}

TEST(NumericFunctions, RandomNumbers) {
    expect_results({
        {"random-number-generator(1)?number = random-number-generator(1)?number", "true"},
        {"random-number-generator(1)?number = random-number-generator(2)?number", "false"},
        {"let $all := fold-left(1 to 999, random-number-generator(7), function($all, $i) { "
         "head($all)?next(), $all })?number "
         "return (count(distinct-values($all[. ge 0 and . lt 1])), round(avg($all), 1))",
         "1000 0.5"},
        {"let $p := random-number-generator(7)?permute(1 to 50) return (deep-equal($p, 1 to 50), "
         "deep-equal(sort($p), 1 to 50))",
         "false true"},
    });
}

}  // namespace
}  // namespace xq
