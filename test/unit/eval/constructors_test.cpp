// Constructors of nodes, strings, maps and arrays.
#include "unit/eval/query.h"

namespace xq {
namespace {

TEST(Constructors, Content) {
    expect_results({
        {R"(<a x="{ 1, 2 }-{ 3 }">t{ 1, 2 }{ 3 }<b/>{ 4, <c/>, 5, text { 6 }, 7 }</a>)",
         R"(<a x="1 2-3">t1 23<b/>4<c/>567</a>)"},
        {"<a>{ for $i in 1 to 3 return if ($i = 3) then <b/> else $i, [4, [5]] }</a>", "<a>1 2<b/>4 5</a>"},
        {"<a>{ '', attribute x { 1 }, document { <b/>, 'c' } }</a>", R"(<a x="1"><b/>c</a>)"},
        {"let $b := <b/> return <a>{ $b }</a>/b is $b", "false"},
        {"document { comment { 'c', 1 }, processing-instruction p { '  d' }, element e {} }",
         "<!--c 1--><?p d?><e/>"},
        {"count(text { () }), count(text { '' }), attribute xml:id { ' a ' }", "0 1 xml:id=a"},
        {"<a><b/>{ attribute x {} }</a>", "XQTY0024"},
        {R"(<a x="1">{ attribute x {} }</a>)", "XQDY0025"},
        {"document { attribute x {} }", "XPTY0004"},
        {"<a>{ map {} }</a>", "XQTY0105"},
        {"comment { 'a--b' }", "XQDY0072"},
        {"processing-instruction p { '?>' }", "XQDY0026"},
    });
}

TEST(Constructors, Names) {
    expect_results({
        {"declare namespace p = 'u'; element { 'p:a' } { attribute { ' b ' } { 1 } }",
         R"(<p:a xmlns:p="u" b="1"/>)"},
        {"declare default element namespace 'u'; element { 'a' } { attribute { 'b' } {} }",
         R"(<a xmlns="u" b=""/>)"},
        {"attribute { QName('u', 'a') } {}, element { 'Q{u}a' } {}", R"(ns0:a= <a xmlns="u"/>)"},
        {"element { 'q:a' } {}", "XQDY0074"},
        {"element { 'a b' } {}", "XQDY0074"},
        {"element { 1 } {}", "XPTY0004"},
        {"element { QName('u', 'xmlns:a') } {}", "XQDY0096"},
        {"attribute xmlns {}", "XQDY0044"},
        {"processing-instruction { 'a:b' } {}", "XQDY0041"},
        {"processing-instruction { 'XmL' } {}", "XQDY0064"},
    });
}

TEST(Constructors, Namespaces) {
    expect_results({
        {R"(<a xmlns:p="u"><b xmlns:p="v"><p:c/></b></a>)",
         R"(<a xmlns:p="u"><b xmlns:p="v"><p:c/></b></a>)"},
        {R"(let $b := <b/> return <a xmlns="u">{ $b }</a>)", R"(<a xmlns="u"><b xmlns=""/></a>)"},
        {"<a>{ namespace p { 'u' }, namespace { 'q' } { 'v' } }</a>", R"(<a xmlns:p="u" xmlns:q="v"/>)"},
        {R"(declare copy-namespaces no-preserve, inherit; let $b := <b xmlns:p="u"/> return <a>{ $b }</a>)",
         "<a><b/></a>"},
        {R"(declare copy-namespaces preserve, no-inherit; let $b := <b/> return <a xmlns:p="u">{ $b }</a>/b)",
         "<b/>"},
        {"namespace p { '' }", "XQDY0101"},
        {"<a>{ namespace p { 'u' }, namespace p { 'v' } }</a>", "XQDY0102"},
    });
}

TEST(Constructors, StringsMapsAndArrays) {
    expect_results({
        {"``[a `{ 1, <b>2</b> }` &c]``", "a 1 2 &c"},
        {"map { 'a': 1, 2: (3, 4) } ! (?a, ?2, ?('x', 'a'), .(2), count(?*))", "1 3 4 1 3 4 3"},
        {"[1, (2, 3)] ! (?2, .(1), array:size(.)), array { 1, (2, 3) }?*", "2 3 1 2 1 2 3"},
        {"map { 1: 1, 1.0: 2 }", "XQDY0137"},
        {"map { (): 1 }", "XPTY0004"},
        {"[1]?2", "FOAY0001"},
        {"[1]?a", "XPTY0004"},
        {"1?a", "XPTY0004"},
    });
}

TEST(Constructors, ANestedElementIsNotACopy) {
    expect_results({
        {"declare namespace p = 'u'; <p:a><b/>{ <c/> }</p:a>/* ! count(in-scope-prefixes(.))", "1 2"},
        {"declare copy-namespaces no-preserve, no-inherit; "
         "<a><b xmlns:p='u'/>{ <c xmlns:p='u'/> }</a>/* ! count(in-scope-prefixes(.))",
         "2 1"},
        {"declare default element namespace 'd'; declare namespace p = 'u'; <a><p:b><c/></p:b></a>",
         R"(<a xmlns="d"><p:b xmlns:p="u"><c/></p:b></a>)"},
    });
}

}  // namespace
}  // namespace xq
