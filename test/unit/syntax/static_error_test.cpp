#include "syntax/parser.h"
#include "unit/syntax/outline.h"
#include "xdm/spelling.h"

namespace xq {
namespace {

TEST(StaticError, SaysWhatWasExpectedAndWhatWasMeant) {
    expect_each(
        failure<parse_module, true>,
        {
            {"for $a in b retrun $a",
             R"(XPST0003 [retrun]: expected "return" or another clause, found "retrun" | Perhaps you meant "return".)"},
            {"for $a in b WHERE 1",
             R"(XPST0003 [WHERE]: expected "return" or another clause, found "WHERE" | Perhaps you meant "where".)"},
            {"fro $a in b",
             R"(XPST0003 [$a]: expected an operator or the end of the query, found "$a" | Perhaps you meant "for" instead of "fro".)"},
            {"declare varaible $a := 1; 2",
             R"(XPST0003 [varaible]: expected an operator or the end of the query, found "varaible" | Perhaps you meant "variable".)"},
            {"1 == 2",
             R"(XPST0003 [=]: expected an expression, found "=" | Write "=" or "eq" to compare two values.)"},
            {"f(1", R"x(XPST0003 []: expected "," or ")", found the end of the query)x"},
            {"if (1) then 2",
             R"x(XPST0003 []: expected "else", found the end of the query | Every "if" needs an "else". Write "else ()" for no result.)x"},
            {"chidl::a", R"(XPST0003 [chidl]: expected an axis, found "chidl" | Perhaps you meant "child".)"},
            {"<a></b>", "XQST0118 [b]: expected end tag </a>, found </b>"},
            {"1 cast as integer",
             R"(XQST0052 [integer]: integer is not a simple type | Perhaps you meant "xs:integer".)"},
            {"mth:pi()",
             R"(XPST0081 [mth:pi]: namespace prefix "mth" is not declared | Perhaps you meant "math".)"},
        });
}

TEST(StaticError, Syntax) {
    expect_each(
        failure<parse_module>,
        {
            {"", "XPST0003 []"},
            {"1 (: a", "XPST0003 [(:]"},
            {"1, 'a", "XPST0003 [']"},
            {"'a &nbsp;'", "XPST0003 [&nbsp]"},
            {"10div 3", "XPST0003 [div]"},
            {"1 < 2 <= 3", "XPST0003 [<=]"},
            {"1 + if (2) then 3 else 4", "XPST0003 [if]"},
            {"/ * 5", "XPST0003 [5]"},
            {"<a><b/>", "XPST0003 [a]"},
            {"<a>}</a>", "XPST0003 [}]"},
            {"<a b='1'c='2'/>", "XPST0003 [c]"},
            {"<!-- a -- b -->", "XPST0003 [--]"},
            {"<?xml version='1.0'?><a/>", "XPST0003 [<?xml]"},
            {"'\x01'", "XPST0003 [\x01]"},
            {"'\xFF'", "XPST0003 [\xFF]"},
            {"'\u00E9\r\n' \u00E9", "XPST0003 [\u00E9]"},
            {"p:a )", "XPST0003 [)]"},
            {"declare variable $a := 1; declare ordering ordered; 2", "XPST0003 [declare ordering ordered]"},
            {"module namespace m = 'u'; declare function m:f() {};", "XPST0003 [module namespace m = 'u';]"},
        });
}

TEST(StaticError, Expressions) {
    expect_each(failure<parse_module>,
                {
                    {"'&#0;'", "XQST0090 [&#0;]"},
                    {"'&#99999999999999999999;'", "XQST0090 [&#99999999999999999999;]"},
                    {"<a xmlns:p='u'/>, p:b", "XPST0081 [p:b]"},
                    {"<a p:b='' q:b='' xmlns:p='u' xmlns:q='u'/>", "XQST0040 [q:b]"},
                    {"<a xmlns='u' xmlns='u'/>", "XQST0071 [xmlns]"},
                    {"<a xmlns='{1}'/>", "XQST0022 [xmlns='{1}']"},
                    {"<a xmlns:xml='u'/>", "XQST0070 [xmlns:xml='u']"},
                    {"<a xmlns:p=''/>", "XQST0085 [xmlns:p='']"},
                    {"for $a at $a in 1 return 2", "XQST0089 [$a]"},
                    {"for tumbling window $a in 1 start $a when 2 return 3", "XQST0103 [$a]"},
                    {"for $a in 1 order by 2 collation 'u' return 3", "XQST0076 ['u']"},
                    {"1 instance of xs:IDREFS", "XPST0051 [xs:IDREFS]"},
                    {"1 cast as xs:NOTATION", "XPST0080 [xs:NOTATION]"},
                    {"schema-element(a)", "XPST0008 [a]"},
                    {"namespace-node()", "XQST0134 [namespace-node()]"},
                    {"validate lax { 1 }", "XQST0075 [validate lax]"},
                    {"(# local:a #) {}", "XQST0079 [(# local:a #)]"},
                    {"function($a, $a) {}", "XQST0039 [$a]"},
                    {"%private function() {}", "XQST0125 [private]"},
                });
}

TEST(StaticError, Prolog) {
    expect_each(
        failure<parse_module>,
        {
            {"xquery version '4.0'; 1", "XQST0031 ['4.0']"},
            {"import schema 'u'; 1", "XQST0009 [import schema 'u']"},
            {"import module namespace m = 'u' at 'x'; m:f()",
             "XQST0059 [import module namespace m = 'u' at 'x']"},
            {"declare namespace p = 'u'; declare namespace p = 'v'; 1", "XQST0033 [p = 'v']"},
            {"declare namespace xs = ''; xs:a", "XPST0081 [xs:a]"},
            {"declare construction strip; declare construction preserve; 1",
             "XQST0067 [declare construction preserve]"},
            {"declare function f() {}; 1", "XQST0045 [f]"},
            {"declare function Q{}f() {}; 1", "XQST0060 [Q{}f]"},
            {"declare %public %private variable $a := 1; 1", "XQST0116 [private]"},
            {"declare option output:indnet 'yes'; 1", "XQST0109 [output:indnet]"},
            {"declare decimal-format f zero-digit = '1'; 1", "XQST0097 ['1']"},
            {"declare decimal-format f digit = '5'; 1", "XQST0098 [declare decimal-format f digit = '5']"},
        });
}

TEST(StaticError, PointsIntoAQueryThatIsCutShort) {
    const std::string query = R"((<a xmlns:p="u" b='{``[`{1.5e0}`]``}&#x41;'><![CDATA[é]]><!--c--><?d e?>{
        for $p:x as map(xs:int, function() as item()?)* in //Q{u}*[@*:y] (: f :) group by $k := "&lt;"
        order by (# p:z #) { -$k?1 } return element g { %p:h function($i) { f#1(?) } } }</a>))";
    EXPECT_NO_THROW(parse_module(query));
    for (std::size_t length = 0; length < query.size(); ++length) {
        try {
            parse_module(query.substr(0, length));
            ADD_FAILURE() << "no error at " << length;
        } catch (const Error& error) {
            EXPECT_LE(error.location.value().offset + error.location.value().length, length) << error.message;
        }
    }
}

TEST(Spelling, SuggestsOnlyTheNearest) {
    expect_each(
        [](const std::string& name) {
            return spelling_hint(name, std::vector<std::string>{"name", "game", "Names", "id", "address"});
        },
        {
            {"nmae", R"(Perhaps you meant "name".)"},
            {"NAME", R"(Perhaps you meant "name".)"},
            {"fame", R"(Perhaps you meant "name" or "game".)"},
            {"adres", R"(Perhaps you meant "address".)"},
            {"x", ""},
            {"title", ""},
        });
}

}  // namespace
}  // namespace xq
