#include "eval/bind/binder.h"

#include "syntax/parser.h"
#include "unit/syntax/outline.h"

namespace xq {
namespace {

std::unique_ptr<Module> bound_module(const std::string& query) {
    auto module = parse_module(query);
    const QName supplied[] = {QName("supplied")};
    xq::bind(*module, supplied);
    return module;
}

std::string bound_tree(const std::string& query) {
    return Outline(true)(*bound_module(query)->main.expr);
}

TEST(Binder, GivesEachVariableItsOwnSlot) {
    expect_each(bound_tree,
                {
                    {"let $a := 1 let $a := $a return $a", "(flwor (let $a:0= 1) (let $a:1= $a:0) $a:1)"},
                    {"some $a in 1 satisfies $a, every $a in 2 satisfies $a",
                     "(seq (some $a:0= 1 $a:0) (every $a:1= 2 $a:1))"},
                    {"declare variable $a := $b; declare variable $b := 1; $b, $supplied",
                     "(seq $b:g1 $supplied:g2)"},
                    {"try { 1 } catch * { $err:value, $err:value }",
                     "(try 1 (catch $err:value:0= (seq $err:value:0 $err:value:0)))"},
                });
    const auto module = bound_module(
        "declare variable $supplied external; declare function local:f($a) { let $b := 1 return $a }; 1");
    EXPECT_EQ(module->globals.size(), 1U);
    EXPECT_EQ(module->functions.at(0)->body.frame_size, 2U);
    EXPECT_EQ(module->main.frame_size, 0U);
}

TEST(Binder, RegroupsOnlyWhatIsUsedLater) {
    expect_each(bound_tree,
                {
                    {"for $a in 1, $b in 2, $c in 3 group by $a return $c",
                     "(flwor (for $a:0= 1) (for $b:1= 2) (for $c:2= 3) (group $a:3= $c:4= $a:0 $c:2) $c:4)"},
                    {"for $a in 1, $b in 2 group by $a group by $a return $b",
                     "(flwor (for $a:0= 1) (for $b:1= 2) (group $a:2= $b:4= $a:0 $b:1) (group $a:3= $b:5= "
                     "$a:2 $b:4) $b:5)"},
                    {"let $b := 1 return for $a in 2 group by $a return $b",
                     "(flwor (let $b:0= 1) (flwor (for $a:1= 2) (group $a:2= $a:1) $b:0))"},
                });
}

TEST(Binder, CapturesThroughEachInlineFunction) {
    EXPECT_EQ(bound_tree("let $a := 1 return function($b) { function() { $a, $a, $supplied } }"),
              "(flwor (let $a:0= 1) (function $b:0= ^$a:1 {(function ^$a:0 {(seq $a:0 $a:0 $supplied:g0)} "
              "$a:1)} $a:0))");
}

TEST(Binder, ShowsEveryUseOfTheFocus) {
    expect_each(bound_tree, {
                                {"position(), last(), last#0", "(seq (position) (last) (ref last#0))"},
                                {"name(), lang('en')", "(seq (call name#1 .) (call lang#2 'en' .))"},
                                {"string-length()", "(call string-length#1 (call fn:string#1 .))"},
                            });
}

TEST(Binder, TurnsConstructorFunctionsIntoCasts) {
    expect_each(bound_tree, {
                                {"xs:int('1')", "(cast xs:int? '1')"},
                                {"xs:date#1", "(function $value:0= {(cast xs:date? $value:0)})"},
                                {"xs:IDREFS(?)", "(function $value:0= {(cast xs:IDREFS? $value:0)})"},
                            });
}

TEST(Binder, RefusesWhatIsOutOfScope) {
    expect_each(failure<bound_module>,
                {
                    {"for $a in $a return 1", "XPST0008 [$a]"},
                    {"(let $a := 1 return 2), $a", "XPST0008 [$a]"},
                    {"declare variable $a := $a; 1", "XPST0008 [$a]"},
                    {"for tumbling window $w in 1 start when $w return 2", "XPST0008 [$w]"},
                    {"for tumbling window $w in 1 start when $e end $e when 2 return 3", "XPST0008 [$e]"},
                    {"try { $err:code } catch * { 1 }", "XPST0008 [$err:code]"},
                    {"let $a := 1 return for $b in 2 group by $a return 3", "XQST0094 [$a]"},
                    {"declare variable $a := 1; declare variable $a := 2; 3", "XQST0049 [$a]"},
                    {"declare function local:f() {}; declare function local:f() {}; 1", "XQST0034 [local:f]"},
                    {"declare function local:f() external; 1", "XPST0017 [local:f]"},
                    {"xs:anyAtomicType(1)", "XPST0017 [xs:anyAtomicType(1)]"},
                });
}

TEST(Binder, SuggestsNames) {
    expect_each(
        failure<bound_module, true>,
        {
            {"let $total := 1 return $totla",
             R"(XPST0008 [$totla]: variable $totla is not declared | Perhaps you meant "$total".)"},
            {"let $n := 1 return $n-1",
             "XPST0008 [$n-1]: variable $n-1 is not declared | A hyphen is part of a name. To subtract, put "
             "a space before it."},
            {"cuont(1)",
             R"(XPST0017 [cuont(1)]: function cuont does not exist | Perhaps you meant "count".)"},
            {"sqrt(1)",
             R"(XPST0017 [sqrt(1)]: function sqrt does not exist | Perhaps you meant "math:sqrt".)"},
            {"substring#1", "XPST0017 [substring#1]: function substring takes 2 or 3 arguments, not 1"},
            {"concat(1)", "XPST0017 [concat(1)]: function concat takes at least 2 arguments, not 1"},
        });
}

TEST(Binder, LongChainsEndInAnError) {
    EXPECT_THROW(bound_module(repeat("1 + ", 100'000) + "1"), LimitExceeded);
}

}  // namespace
}  // namespace xq
