#include "eval/reach.h"

#include <fmt/core.h>

#include "unit/eval/query.h"

namespace xq {
namespace {

constexpr std::string_view sample =
    R"(<!--top--><a n="1" xml:lang="en">x<b n="2">y<c>1</c><d xml:id="i">2<c>3</c></d></b>)"
    R"(<b n="3"><c>4</c><?p q?></b>z<p:c xmlns:p="u"><d>5</d></p:c><e><c>6</c><b><d/></b></e></a>)";

// Of the sample.
std::string built(const std::string& text, ResultUse use = ResultUse::content) {
    const TestQuery query(text);
    const std::unique_ptr<Projection> projection = project_context(*query.module, use);
    return projection ? show_items(read_xml_document(sample, XmlForm::any, projection.get())) : "all";
}

std::string result_of(const std::string& text, bool is_projected) {
    const TestQuery query(text);
    const auto projection = is_projected ? project_context(*query.module, ResultUse::content) : nullptr;
    query.context->set_context_item(read_xml_document(sample, XmlForm::any, projection.get()));
    try {
        return show_items(evaluate_main(*query.context));
    } catch (const Error& error) {
        return std::string(error.code.local());
    }
}

TEST(Projection, BuildsOnlyWhatIsReached) {
    const auto in_root = [](std::string_view content) {
        return fmt::format(R"(<a n="1" xml:lang="en">{}</a>)", content);
    };
    EXPECT_EQ(built("1"), "");
    EXPECT_EQ(built("/a/@n"), R"(<a n="1" xml:lang="en"/>)");
    EXPECT_EQ(built("count(/*/b)"), in_root(R"(<b n="2"/><b n="3"/>)"));
    EXPECT_EQ(built("for $e in a/e return $e/c/text()"), in_root("<e><c>6</c></e>"));
    EXPECT_EQ(built("/a[e/c = 6]", ResultUse::existence), in_root("<e><c>6</c></e>"));
    EXPECT_EQ(built("/a/e//d"), in_root("<e><c>6</c><b><d/></b></e>"));
    for (const char* query : {".", "//c", "/a/e/..", "id('i')", "declare context item external; /a/e"})
        EXPECT_EQ(built(query), "all") << query;
}

TEST(Projection, ChangesNoResult) {
    const std::vector<std::string> paths = {"/a",
                                            "/a/b",
                                            "a/*",
                                            "/*/*/c",
                                            "/a/*:c/d",
                                            "/a/b[2]",
                                            "/a/*[last()]",
                                            "/a/b[c = 4]",
                                            "/a/b/@n",
                                            "/a/b/node()",
                                            "/a/text()",
                                            "/node()",
                                            "/a/b//c",
                                            "/a/(b | e)/c",
                                            "/a/*[d]/c",
                                            "/a/e/b/d",
                                            "(/a/* except /a/b)/*",
                                            "/a/b/d/(/)/a/e",
                                            "/a/element(b)/self::*[d]",
                                            "/a/b[. = 4]"};
    for (const char* use : {
             "#",
             "count(#)",
             "#/string()",
             "# ! name()",
             "#/c",
             "#/*/*",
             "#/..",
             "#/following-sibling::*[1]",
             "<r>{ # }</r>",
             "sum(# ! string-length())",
             "#/path()",
             "#/lang('en')",
             "#/has-children()",
             "#/root()/a/e",
             "reverse(#)/c",
             "subsequence(#, 1)/c",
             "[#]?*/c",
             "# ! data#0()",
             "(# is /a/e)",
             "if (#) then /a/*/d else /a/e/c",
             "for $x in # order by $x descending return $x/@n",
             "for $x in # group by $k := name($x) return count($x/c)",
             "some $x in # satisfies $x/c = 1",
             "let $x := # return function() { $x/d }()",
             "deep-equal(#, /a/b[1])",
             "count(#), /a/b/c, /a/*/d/c",
             "for tumbling window $w in # start $s when true() return $s/c",
             "typeswitch (#) case $x as element()+ return $x/c default return 0",
             "declare function local:f($x) { $x/(/)/a/e/c, $x/c }; count(local:f(#))",
             "declare variable $x := #; $x/c",
             "copy $x := (#)[1] modify delete node $x/c return $x",
         }) {
        for (const std::string& path : paths) {
            std::string query = use;
            for (std::size_t at = 0; (at = query.find('#', at)) != std::string::npos; ++at) {
                if (query[at + 1] != '0')
                    query.replace(at, 1, "(" + path + ")");
            }
            EXPECT_EQ(result_of(query, true), result_of(query, false)) << query;
        }
    }
}

TEST(Projection, KeepsTheRestWholeWhenItGrowsTooLarge) {
    std::string query = "count((";
    for (int number = 0; number < 300; ++number)
        query += fmt::format("/a/*/x{}, ", number);
    EXPECT_EQ(result_of(query + "/a/b/d/c, /a/e/b/d))", true), "2");
}

TEST(Projection, StillChecksWhatItLeavesOut) {
    const Projection nothing;
    for (const char* text : {"<a><b></a>", "<a><p:b/></a>", "<a><b c='' c=''/></a>", "<a>&missing;</a>"})
        EXPECT_THROW(read_xml_document(text, XmlForm::any, &nothing), Error) << text;
}

TEST(OutsideInput, IsFoundAnywhereInAQuery) {
    for (const auto& [query, found] : std::initializer_list<std::pair<const char*, const char*>>{
             {"/a[b = $unbound]", ""},
             {"random-number-generator(1)", ""},
             {"random-number-generator(())", "random-number-generator()"},
             {"/a[. = doc('t')]", "doc()"},
             {"collection#1", "collection()"},
             {"sql:query('SELECT 1')", "sql:query()"},
             {"function() { current-date() }", "current-date()"},
             {"declare variable $v := doc-available('t'); $v", "doc-available()"},
             {"declare context item := doc('t'); .", "doc()"},
             {"declare function local:f() { function-lookup(xs:QName('fn:doc'), 1) }; 1",
              "function-lookup()"},
         })
        EXPECT_EQ(find_outside_input(*parse_module(query)).value_or(""), found) << query;
}

}  // namespace
}  // namespace xq
