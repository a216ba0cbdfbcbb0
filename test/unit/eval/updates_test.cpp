// Copy and modify.
#include "unit/eval/query.h"

namespace xq {
namespace {

void expect_changes(const std::string& source,
                    std::initializer_list<std::pair<const char*, const char*>> cases,
                    const std::string& prolog = "") {
    for (const auto& [updates, expected] : cases)
        EXPECT_EQ(run_query(prolog + "copy $c := " + source + " modify (" + updates + ") return $c"),
                  expected)
            << updates;
}

TEST(Update, Insert) {
    expect_changes(
        "<a><b/>t</a>",
        {
            {"insert node <n/> into $c", "<a><b/>t<n/></a>"},
            {"insert node <l/> as last into $c, insert node <i/> into $c, insert node <f/> as first into $c",
             "<a><f/><b/>t<i/><l/></a>"},
            {"insert nodes (1, [2], <n/>) before $c/b, insert node document { 's' } after $c/b",
             "<a>1 2<n/><b/>st</a>"},
            {"insert nodes ('', attribute x { 1 }, <n/>) after $c/b", R"(<a x="1"><b/><n/>t</a>)"},
            {"insert node $c into $c/b, insert node () into $c", "<a><b><a><b/>t</a></b>t</a>"},
            {"insert nodes (<n/>, attribute x { 1 }) into $c", "XUTY0004"},
            {"insert node <n/> into $c/text()", "XUTY0005"},
            {"insert node <n/> before $c/node()", "XUTY0006"},
            {"insert node <n/> into $c/none", "XUDY0027"},
            {"insert node <n/> after $c", "XUDY0029"},
            {"insert node map {} into $c", "XQTY0105"},
            {"for $i in 1 to 2 return insert node attribute x { $i } into $c", "XUDY0021"},
        });
    expect_changes(
        "document { <a/> }",
        {
            {"insert node <!--c--> as first into $c, insert node <b/> after $c/a", "<!--c--><a/><b/>"},
            {"insert node attribute x { 1 } into $c", "XUTY0022"},
            {"insert node attribute x { 1 } before $c/a", "XUDY0030"},
        });
}

TEST(Update, DeleteReplaceRename) {
    expect_changes(
        "<a x='1'>s<b>t</b>u<!--c--><?p d?></a>",
        {
            {"delete nodes ($c, $c/@x, $c/b, $c/b/text(), $c/comment(), $c/processing-instruction())",
             "<a>su</a>"},
            {"replace node $c/b with (<n/>, 1), replace node $c/@x with (attribute y {}, attribute z {})",
             R"(<a y="" z="">s<n/>1u<!--c--><?p d?></a>)"},
            {"for $n in $c/(@x, node()) return replace value of node $n with (1, 2)",
             R"(<a x="1 2">1 2<b>1 2</b>1 2<!--1 2--><?p 1 2?></a>)"},
            {"replace value of node $c with '', insert node <lost/> into $c", R"(<a x="1"/>)"},
            {"for $n in $c/(., @x, processing-instruction()) return rename node $n as 'n'",
             R"(<n n="1">s<b>t</b>u<!--c--><?n d?></n>)"},
            {"delete node $c/node(), insert node <n/> after $c/b, replace node $c/b with <r/>",
             R"(<a x="1"><r/><n/></a>)"},
            {"delete node $c/(@x, node()), insert node attribute x { 2 } into $c", R"(<a x="2"/>)"},
            {"delete node 1", "XUTY0007"},
            {"replace node $c with <n/>", "XUDY0009"},
            {"replace node $c/text() with <n/>", "XUTY0008"},
            {"replace node $c/b with $c/@x", "XUTY0010"},
            {"replace node $c/@x with 2", "XUTY0011"},
            {"replace value of node $c/comment() with '--'", "XQDY0072"},
            {"replace value of node $c/processing-instruction() with '?>'", "XQDY0026"},
            {"rename node $c/comment() as 'n'", "XUTY0012"},
            {"rename node $c as '1'", "XQDY0074"},
            {"rename node $c/@x as 'xmlns'", "XQDY0044"},
            {"rename node $c/processing-instruction() as 'xs:n'", "XQDY0041"},
            {"rename node $c as 'm', rename node $c as 'n'", "XUDY0015"},
            {"replace node $c/b with 1, replace node $c/b with 2", "XUDY0016"},
            {"replace value of node $c with 1, replace value of node $c with 2", "XUDY0017"},
            {"delete node doc('shop')/shop", "XUDY0014"},
            {"delete node <parentless/>", "XUDY0014"},
        });
}

TEST(Update, Namespaces) {
    expect_changes(
        "<a xmlns='u' xmlns:p='v'><b><c/></b></a>",
        {
            {"insert node <n/> into $c/*/*", R"(<a xmlns="u" xmlns:p="v"><b><c><n xmlns=""/></c></b></a>)"},
            {"rename node $c/* as QName('w', 'q:n')",
             R"(<a xmlns="u" xmlns:p="v"><q:n xmlns:q="w"><c/></q:n></a>)"},
            {"rename node $c/* as 'n'", "XUDY0023"},
            {"insert node attribute { QName('w', 'p:x') } {} into $c/*", "XUDY0023"},
            {"insert node attribute { QName('w', 'q:x') } {} into $c, rename node $c as QName('z', 'q:n')",
             "XUDY0024"},
        });
    expect_changes("<a><b/></a>",
                   {{"rename node $c as QName('u', 'n')", R"(<n xmlns="u"><b xmlns=""/></n>)"}});
    expect_changes("<a x='1'/>",
                   {{"rename node $c as 'n', rename node $c/@x as 'y'", R"(<n xmlns="u" y="1"/>)"}},
                   "declare default element namespace 'u';");
    const std::string prefixes =
        "copy $c := <a><b/><d/></a> modify (rename node $c as QName('u', 'p:a'), rename node $c/d as 'e')"
        "return $c/* ! (in-scope-prefixes(.) = 'p')";
    EXPECT_EQ(run_query(prefixes), "true true");
    EXPECT_EQ(run_query("declare copy-namespaces preserve, no-inherit;" + prefixes), "false false");
}

TEST(Update, ChangesOnlyTheCopies) {
    expect_results({
        {"let $a := <a><b/></a> return (copy $c := $a modify delete node $c/b return ($c, $c is $a), $a)",
         "<a/> false <a><b/></a>"},
        {"copy $a := <a/>, $b := $a modify (insert node $a into $b, rename node $a as 'n') return ($a, $b)",
         "<n/> <a><a/></a>"},
        {"copy $a := doc('shop')//box modify () return count($a/..)", "0"},
        {"copy $a := <a>s<b/>t</a> modify delete node $a/b return count($a/text())", "1"},
        {"copy $a := attribute x { 1 } modify (rename node $a as 'y', replace value of node $a with 2) "
         "return $a",
         "y=2"},
        {"copy $a := <a/> modify insert node (copy $b := $a modify rename node $b as 'b' return $b) into $a "
         "return $a",
         "<a><b/></a>"},
        {"copy $a := <a/> modify insert node (copy $b := $a modify rename node $a as 'b' return $b) into $a "
         "return $a",
         "XUDY0014"},
        {"copy $a := (<a/>, <b/>) modify () return $a", "XUTY0013"},
        {"(copy $a := <a/> modify () return 1), $a", "XPST0008"},
        {"<r><copy/><delete/><node/></r>/(copy, delete, node) ! name()", "copy delete node"},
    });
}

TEST(Update, UpdatingExpressionsCompose) {
    expect_changes(
        "<a><b/><c/></a>",
        {
            {"for $n in $c/* return if ($n/self::b) then delete node $n else ()", "<a><c/></a>"},
            {"typeswitch ($c) case $e as element() return delete node $e/* default return error()", "<a/>"},
            {"switch (1) case 1 return delete node $c/c default return ()", "<a><b/></a>"},
            {"try { delete node $c/b, rename node $c as '' } catch * { delete node $c/c }", "<a><b/></a>"},
            {"local:mark($c)", R"(<a m=""><b m=""/><c m=""/></a>)"},
            {"delete node $c/b, 1", "XUST0001"},
            {"if (delete node $c/b) then () else ()", "XUST0001"},
            {"let $u := local:mark($c) return ()", "XUST0001"},
            {"$c/* ! (delete node .)", "XUST0001"},
            {"delete node local:mark#1($c)", "XUST0001"},
            {"delete node function-lookup(xs:QName('local:mark'), 1)", "<a><b/><c/></a>"},
            {"$c", "XUST0002"},
        },
        "declare updating function local:mark($e) { insert node attribute m {} into $e, for $c in $e/* "
        "return local:mark($c) };");
}

TEST(Update, StaticErrors) {
    expect_results({
        {"delete node doc('shop')/shop", "XUST0001"},
        {"declare variable $v := delete node <a/>; 1", "XUST0001"},
        {"declare function local:f() { delete node <a/> }; 1", "XUST0001"},
        {"function() { delete node <a/> }", "XUST0001"},
        {"copy $a := <a/> modify () return delete node $a", "XUST0001"},
        {"declare %updating function local:f() { 1 }; 1", "XUST0002"},
        {"declare updating function local:f() as item()* { () }; 1", "XUST0028"},
        {"declare %updating variable $v := 1; 1", "XUST0032"},
        {"declare %updating %simple function local:f() { () }; 1", "XUST0033"},
        {"declare revalidation lax; 1", "XUST0026"},
        {"declare revalidation skip; declare revalidation skip; 1", "XUST0003"},
    });
}

TEST(Update, TakesNoStackForDepth) {
    TreeBuilder builder;
    for (int depth = 0; depth < 100'000; ++depth)
        builder.start_element(QName("a"));
    EXPECT_EQ(
        run_query(
            "copy $c := $deep modify insert node <b/> into ($c//a)[last()] return count($c//b/ancestor::a)",
            {{"deep", builder.finish()}}),
        "100000");
}

}  // namespace
}  // namespace xq
