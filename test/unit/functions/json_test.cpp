// fn:parse-json, fn:json-to-xml and fn:xml-to-json.
#include "unit/eval/query.h"

namespace xq {
namespace {

TEST(Json, Parses) {
    expect_results({
        {R"(parse-json('{"a": [1, -0, 2.5e1, 1e999, true, null, "x"]}')?a?*)", "1 -0 25 INF true x"},
        {R"(parse-json('123456789012345678901234567890') instance of xs:double)", "true"},
        {R"(parse-json('"\"\\\/\u00e9\uD834\uDD1E"'))", R"("\/é𝄞)"},
        {R"(parse-json('"\uD834\u0000"'))", "\uFFFD\uFFFD"},
        {R"(parse-json('"\u0041\u000a\\\"\udead"', map { 'escape': true() }))", R"(A\n\\"\uDEAD)"},
        {R"(parse-json('"a\b"', map { 'fallback': upper-case#1 }))", R"(a\B)"},
        {R"((map {}, map { 'duplicates': 'use-last' }) ! parse-json('{"a": 1, "a": 2}', .)?a)", "1 2"},
        {R"(parse-json('{"a": 1, "\u0061": 2}', map { 'duplicates': 'reject' }))", "FOJS0003"},
        {"parse-json('1', map { 'duplicates': 'retain' })", "FOJS0005"},
        {"parse-json('1', map { 'escape': 1 })", "XPTY0004"},
        {"array:size(parse-json(string-join(((1 to 50000) ! '[', (1 to 50000) ! ']'))))", "1"},
    });
    for (const std::string text : {"", "[1,]", "01", "{a: 1}", R"("\x")", R"("\u12")", R"("\)", "1 2", "é"})
        EXPECT_EQ(run_query("parse-json('" + text + "')"), "FOJS0001") << text;
}

TEST(Json, ToXml) {
    expect_results({
        {R"(json-to-xml('{"a": [1.0E2, null], "b": "x"}'))",
         R"(<map xmlns="http://www.w3.org/2005/xpath-functions"><array key="a"><number>1.0E2</number><null/>)"
         R"(</array><string key="b">x</string></map>)"},
        {R"(json-to-xml('{"\n": "\t"}', map { 'escape': true() })/*/* ! (@*, string()))",
         R"(key=\n escaped-key=true escaped=true \t)"},
        {R"(xml-to-json(json-to-xml('{"a": 1, "a": {"b": [2]}, "c": 3}', map { 'duplicates': 'use-first' })))",
         R"({"a":1,"c":3})"},
        {R"(count(json-to-xml('{"a": 1, "a": 2}')/*/*))", "2"},
        {"json-to-xml('1', map { 'validate': true() })", "FOJS0004"},
    });
}

TEST(Json, FromXml) {
    expect_results({
        {"xml-to-json(<fn:array> <fn:number> 1e6 </fn:number><!--c--><fn:boolean>1</fn:boolean></fn:array>)",
         "[1.0E6,true]"},
        {R"(xml-to-json(<fn:string>\n"&#x7F;</fn:string>))", R"("\\n\"\u007F")"},
        {R"(xml-to-json(<fn:string escaped="true">\n"\uD834</fn:string>))", R"("\n\"\uD834")"},
        {"xml-to-json(<fn:map><fn:null key='a'/></fn:map>, map { 'indent': true() })", "{\n  \"a\": null\n}"},
        {R"(xml-to-json(<fn:string escaped="true">\</fn:string>))", "FOJS0007"},
        {R"(xml-to-json(<fn:map><fn:null key='a'/><fn:null key='\u0061' escaped-key='1'/></fn:map>))",
         "FOJS0006"},
        {"xml-to-json(<fn:map><fn:null/></fn:map>)", "FOJS0006"},
        {"xml-to-json(<fn:number>NaN</fn:number>)", "FOJS0006"},
        {"xml-to-json(<fn:null>x</fn:null>)", "FOJS0006"},
        {"xml-to-json(<null/>)", "FOJS0006"},
    });
}

}  // namespace
}  // namespace xq
