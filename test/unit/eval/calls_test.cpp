// Declared functions and variables, function items, and the conversion of arguments.
#include "unit/eval/query.h"

namespace xq {
namespace {

TEST(Calls, Conversion) {
    expect_results({
        {"declare function local:f($x as xs:double) { $x instance of xs:double }; local:f(1), "
         "local:f(<a>1</a>)",
         "true true"},
        {"declare function local:f($x as xs:string*) as xs:integer { <a>{ count($x) }</a> }; "
         "local:f([xs:anyURI('a'), 'b'])",
         "2"},
        {"declare function local:f($x as xs:float) { $x }; local:f(1e0)", "XPTY0004"},
        {"declare function local:f($x as xs:QName) { $x }; local:f(<a>b</a>)", "XPTY0117"},
        {"declare function local:f() as xs:integer+ { (1, 2)[. > 2] }; local:f()", "XPTY0004"},
        {"declare function local:f() as xs:integer* { 1, 'a' }; local:f()", "XPTY0004"},
        {"sum(for $i in 1 to 2 return [$i, [<a>1</a>]])", "5"},
        {"upper-case(('a', 'b'))", "XPTY0004"},
    });
}

TEST(Calls, Recursion) {
    expect_results({
        {"declare function local:f($n) { if ($n = 0) then 1 else $n * local:f($n - 1) }; local:f(21)",
         "51090942171709440000"},
        {"declare function local:f($n, $s) as xs:integer { let $m := $n - 1 return if ($m < 0) then $s else "
         "local:f($m, $s + $n) }; local:f(20000, 0)",
         "200010000"},
        {"declare function local:a() { local:b() }; declare function local:b() as xs:double { 1 }; local:a() "
         "instance of xs:double",
         "true"},
        {"declare function local:a() as xs:string { local:b() }; declare function local:b() { 1 }; local:a()",
         "XPTY0004"},
        {"declare function local:from($n) { $n, local:from($n + 1) }; local:from(1)[5], head(local:from(7))",
         "5 7"},
        {"declare function local:f() { let $a := 1 where $a = 0 return $a }; count(local:f())", "0"},
        {"declare function local:f() { . }; 1 ! local:f()", "XPDY0002"},
    });
}

TEST(Calls, FunctionItems) {
    expect_results({
        {"(for $i in 1 to 2 return function($x) { function() { $x * $i } }) ! .(10)()", "10 20"},
        {"concat('a', ?, 'c', ?)('b', 'd'), substring#2('abc', ?)(2), 'a' => upper-case()", "abcd bc A"},
        {"(<a/> ! name#0)(), (('a', 'b') ! position#0) ! .()", "a 1 2"},
        {"function-lookup(xs:QName('xs:int'), 1)('7') + 1, count(function-lookup(xs:QName('fn:abs'), 2))",
         "8 0"},
        {"declare function local:f($x) { -$x }; function-lookup(xs:QName('local:f'), 1)(1), local:f(?)(2)",
         "-1 -2"},
        {"function($f as function(xs:double) as item()) { $f(1) instance of xs:double }(function($x) { $x })",
         "true"},
        {"function($f as function() as xs:string) { $f() }(function() { 1 })", "XPTY0004"},
        {"function($f as function() as item()) { 1 }(abs#1)", "XPTY0004"},
        {"substring(1, ?)", "XPTY0004"},
        {"abs#1(1, 2)", "XPTY0004"},
        {"1(2)", "XPTY0004"},
    });
}

TEST(Globals, Declarations) {
    expect_results({
        {"declare variable $a := $b + 1; declare variable $b := 1; declare variable $c := error(); $a", "2"},
        {"declare variable $a := <a/>; $a is $a", "true"},
        {"declare variable $a as xs:string := 1; $a", "XPTY0004"},
        {"declare variable $a := local:f(); declare function local:f() { $a }; $a", "XQDY0054"},
        {"declare variable $a external; $a", "XPDY0002"},
        {"declare variable $n := 2; declare context item := $n + 1; declare variable $m := . * 2; ., $m",
         "3 6"},
        {"declare context item as xs:string := 1; .", "XPTY0004"},
    });
}

TEST(Globals, ExternalValues) {
    expect_results(
        {
            {"$text instance of xs:untypedAtomic, $numbers", "true 1 2"},
            {"declare variable $text as xs:date external; day-from-date($text)", "29"},
            {"declare variable $numbers as xs:string+ external := 'x'; $numbers ! (. eq '2')", "false true"},
            {"declare variable $other external := 'default'; declare variable $text := 'own'; $other, $text",
             "default own"},
            {"declare variable $text as xs:integer external; $text", "FORG0001"},
            {"declare variable $numbers as xs:integer external; $numbers", "XPTY0004"},
        },
        {{"text", Atomic::untyped("2024-02-29")}, {"numbers", Sequence::range(1, 2)}});
}

}  // namespace
}  // namespace xq
