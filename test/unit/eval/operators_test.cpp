// Operators, conditionals and the expressions on types.
#include "unit/eval/query.h"

namespace xq {
namespace {

TEST(Operators, SequencesAndRanges) {
    expect_results({
        {"1, (), (2.50, ('a', 1e3))", "1 2.5 a 1000"},
        {"2 to 4, 4 to 2, () to 2, <a>7</a> to 8", "2 3 4 7 8"},
        {"count(1 to 10000000000), (1 to 10000000000)[last()]", "10000000000 10000000000"},
        {"9223372036854775807 to 9223372036854775808", "9223372036854775807 9223372036854775808"},
        {"1 to 100000000000000000000", "XPDY0130"},
        {"1.0 to 2", "XPTY0004"},
    });
}

TEST(Operators, Arithmetic) {
    expect_results({
        {"1 + 2 * 3, 7 idiv 2, 7 mod 2, 1 div 4, -<a>2</a>, +3, [4] - 1", "7 3 1 0.25 -2 3 3"},
        {"() + 1, -()", ""},
        {"(1, 2) + 1", "XPTY0004"},
        {"+'a'", "XPTY0004"},
        {"1 div 0", "FOAR0001"},
    });
}

TEST(Operators, Comparisons) {
    expect_results({
        {"1 lt 2, 'a' eq 'b', () eq 1", "true false"},
        {"(1, 2) eq 1", "XPTY0004"},
        {"(1, 2) = (2, 3), (1, 2) != 1, () = (), <a>01</a> = 1, <a>01</a> = '1'",
         "true true false true false"},
        {"(5, 5.5, 0, 5e0, <a>5</a>, xs:double('NaN')) ! (. = (1 to 9999999999))",
         "true false false true true false"},
        {"(1 to 9) < 2, (1 to 9) < 1, (1 to 9) >= 9, 9 < (1 to 9), 1 != (1 to 9)",
         "true false true false true"},
        {"'a' = (1 to 9)", "XPTY0004"},
        {"let $a := <a><b/></a> return ($a is $a, $a << $a/b, $a >> $a/b, $a is <a/>, $a is ())",
         "true true false false"},
        {"1 is <a/>", "XPTY0004"},
    });
}

TEST(Operators, Logic) {
    expect_results({
        {"1 and 'a', 0 or '', <a/> and (), 1 or error(), 0 and error()", "true false false true false"},
        {"(1, 2) and 1", "FORG0006"},
        {"if ((<a/>, error())) then 'node' else 'none', if (()) then error() else 'empty'", "node empty"},
        {"some $x in (1, 2), $y in (2, 3) satisfies $x = $y, every $x in (1, 2) satisfies $x = 1",
         "true false"},
        {"some $x in () satisfies true(), every $x in () satisfies false()", "false true"},
        {"some $x as xs:string in 1 satisfies true()", "XPTY0004"},
    });
}

TEST(Operators, Switches) {
    expect_results({
        {"(1, 2, 'x', 9) ! (switch (.) case 1 case 2.0 return 'low' case 'x' return 'x' default return '?')",
         "low low x ?"},
        {"switch (()) case 1 return 1 case () return 'none' default return 0", "none"},
        {"switch ((1, 2)) case 1 return 1 default return 0", "XPTY0004"},
        {"(1, <a/>, 'z') ! (typeswitch (.) case $n as xs:decimal | node() return count($n) default $d return "
         "$d)",
         "1 1 z"},
    });
}

TEST(Operators, TryCatch) {
    expect_results({
        {"try { 1 div 0 } catch err:XPTY0004 { 'no' } catch err:FOAR0001 { $err:code }", "err:FOAR0001"},
        {"try { error(xs:QName('local:e'), 'why', (1, 2)) } catch local:* { $err:description, $err:value }",
         "why 1 2"},
        {"try { 1, 2 idiv 0 } catch * { $err:line-number, $err:column-number, $err:module }", "1 10"},
        {"try { error() } catch local:* { 1 }", "FOER0000"},
        {"count(try { for $i in (1, 0) return 1 div $i } catch * { () })", "0"},
        {"declare variable $v := 1 div 0; try { $v } catch * { 'caught' }", "FOAR0001"},
        {"declare function local:f() { 1 + local:f() }; try { local:f() } catch * { 'caught' }", "XPDY0130"},
    });
}

TEST(Types, Casts) {
    expect_results({
        {"'12' cast as xs:integer + 1, () cast as xs:date?, xs:QName('xs:int') ! namespace-uri-from-QName(.)",
         "13 http://www.w3.org/2001/XMLSchema"},
        {"() cast as xs:date", "XPTY0004"},
        {"xs:integer('x')", "FORG0001"},
        {"count(xs:NMTOKENS(' a  b ')), '' castable as xs:IDREFS, 'a b' castable as xs:ENTITIES",
         "2 false true"},
        {"'x' castable as xs:integer, (1, 2) castable as xs:integer, () castable as xs:integer?",
         "false false true"},
        {"(1, 2) treat as xs:integer+", "1 2"},
        {"1 treat as xs:string", "XPDY0050"},
    });
}

TEST(Types, InstanceOf) {
    expect_results({
        {"1 instance of xs:decimal, 1.0 instance of xs:integer, () instance of empty-sequence()",
         "true false true"},
        {"(1, 'a') instance of xs:integer*, (1, 2) instance of item()?, (1 to 5) instance of xs:numeric+",
         "false false true"},
        {"<a/> instance of element(a), <a/> instance of text(), document { <a/> } instance of "
         "document-node(element(a))",
         "true false true"},
        {"map { 1: 'a' } instance of map(xs:integer, xs:string), [1, ()] instance of array(xs:integer)",
         "true false"},
        {"map { 1: 2 } instance of function(xs:int) as xs:integer?, [1] instance of function(xs:string) as "
         "item()",
         "true false"},
        {"name#1 instance of function(element()) as item(), name#1 instance of function(item()) as item()",
         "true false"},
    });
}

TEST(Operators, RangesBeyond64Bits) {
    expect_results({
        {"9223372036854775807 to 9223372036854775808", "9223372036854775807 9223372036854775808"},
        {"count(100000000000000000000 to 100000000009999999999), 100000000000000000000 to 1", "10000000000"},
        {"100000000000000000007 = 100000000000000000000 to 100000000009999999999", "true"},
    });
}

TEST(Operators, AppendingLeavesTheOriginalAlone) {
    expect_results({
        {"let $a := fold-left(1 to 5, (), function($all, $i) { $all, $i }), $b := ($a, 6), $c := ($a, 7) "
         "return ($a[last()], $b[last()], $c[last()])",
         "5 6 7"},
        {"let $a := fold-left(1 to 5, [], array:append#2), $b := array:append($a, 6), $c := array:append($a, "
         "7) "
         "return (array:size($a), $b(6), $c(6), array:append(array:subarray($a, 2, 2), 8)?*, $a(4))",
         "5 6 7 2 3 8 4"},
    });
}

}  // namespace
}  // namespace xq
