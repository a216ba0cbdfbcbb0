#include "eval/bind/link.h"

#include <map>

#include "syntax/places.h"
#include "unit/eval/query.h"

namespace xq {
namespace {

const std::string case_blind =
    "declare default collation "
    "'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive';";

class Libraries : public ModuleResolver {
public:
    std::optional<Library> find(std::string_view, std::string_view location, const Unit&) override {
        const auto found = texts.find(std::string(location));
        if (found == texts.end())
            return std::nullopt;
        return Library{"module " + found->first, found->second};
    }

    std::map<std::string, std::string> texts = {
        {"a",
         "module namespace a = 'A'; declare variable $a:node := <n/>; declare %private variable $a:secret := "
         "7;"
         "declare %private function a:hidden() { $a:secret }; declare function a:open() { a:hidden() };"
         "declare function a:lookup() { function-lookup(xs:QName('a:hidden'), 0) };"
         "declare variable $a:given external := 'default'; declare variable $a:focus := .;"},
        {"a2", "module namespace a = 'A'; declare function a:more() { 2 };"},
        {"b",
         "module namespace b = 'B'; import module namespace a = 'A' at 'a';"
         "declare function b:node() { $a:node };"},
        {"even",
         "module namespace e = 'E'; import module namespace o = 'O' at 'odd';"
         "declare function e:even($n) { $n = 0 or o:odd($n - 1) };"},
        {"odd",
         "module namespace o = 'O'; import module namespace e = 'E' at 'even'; import module 'O' at 'odd';"
         "declare function o:odd($n) { $n != 0 and e:even($n - 1) };"},
        {"blind",
         "module namespace m = 'M';" + case_blind +
             "declare base-uri 'urn:m'; declare default decimal-format NaN = 'none';"
             "declare function m:same() { 'a' eq 'A', 'a' = 'A', compare('a', 'A'), static-base-uri(),"
             "  format-number(number('x'), '0'), for $s in ('B', 'a') order by $s return $s };"
             "declare function m:compare() { compare#2 };"},
        {"typed", "module namespace m = 'M'; declare context item as node() external;"},
        {"stray", "module namespace m = 'M';\ndeclare function local:f() { 1 };"},
        {"stray-variable", "module namespace m = 'M'; declare variable $v := 1;"},
        {"output", "module namespace m = 'M'; declare option output:indent 'yes';"},
        {"focus", "module namespace m = 'M'; declare context item := 1;"},
        {"unbound", "module namespace m = 'M'; declare function m:f() { $x };"},
        {"query", "1"},
    };
};

// Runs with 42 as the context item and as $x. A linked text's body takes the place of the query's.
std::string run(const std::string& query, const std::vector<std::string>& linked = {}) {
    Libraries libraries;
    Module module(query);
    try {
        const QName names[] = {QName("x"), QName("A", "a", "given")};
        parse_query(module, &libraries);
        xq::bind(module, std::span(names).first(1));
        const Variable* last = nullptr;
        for (const std::string& text : linked)
            last = &link_query(module, "view", text, {}, &libraries);
        TestDocuments documents;
        DynamicContext context(module, documents);
        context.set_context_item(Atomic::integer(42));
        for (const QName& name : names)
            context.set_external(name, Atomic::integer(42));
        return show_items(last ? context.global(*last) : evaluate_main(context));
    } catch (const Error& error) {
        const bool is_elsewhere = module.unit_at(error.location.value()).index != 0;
        return std::string(error.code.local()) +
               (is_elsewhere ? " at " + line_and_column(module, *error.location) : "");
    }
}

const std::string import_a = "import module namespace a = 'A' at 'a';";

std::string import_m(const std::string& location) {
    return "import module namespace m = 'M' at '" + location + "';";
}

TEST(Import, GivesPublicNames) {
    EXPECT_EQ(run(import_a + "a:open(), $a:node, a:lookup()(), $a:given, $a:focus"), "7 <n/> 7 default 42");
    EXPECT_EQ(run("import module namespace a = 'A' at 'a', 'a2', 'a'; a:open() + a:more()"), "9");
    EXPECT_EQ(run(import_a + "a:hidden()"), "XPST0017");
    EXPECT_EQ(run(import_a + "$a:secret"), "XPST0008");
    EXPECT_EQ(run(import_a + "count(function-lookup(xs:QName('a:hidden'), 0))"), "0");
    EXPECT_EQ(run(import_a + "declare function a:hidden() { 1 }; a:hidden(), a:open()"), "1 7");
}

TEST(Import, LoadsEachLibraryOnce) {
    const std::string import_b = "import module namespace b = 'B' at 'b';";
    EXPECT_EQ(run(import_a + import_b + "b:node() is $a:node"), "true");
    EXPECT_EQ(run(import_b + "Q{A}open()"), "XPST0017");
    EXPECT_EQ(run("import module namespace e = 'E' at 'even'; e:even(10), e:even(7)"), "true false");
}

TEST(Import, KeepsEachStaticContext) {
    EXPECT_EQ(run(import_m("blind") + "m:same(), m:compare()('a', 'A'), 'a' eq 'A', compare('a', 'A')"),
              "true true 0 urn:m none a B 0 false 1");
}

TEST(Import, Errors) {
    const std::pair<std::string, std::string> cases[] = {
        {import_m("nothing"), "XQST0059"},
        {import_m("a"), "XQST0059"},
        {import_m("query"), "XQST0059"},
        {import_a + "import module 'A' at 'a2';", "XQST0047"},
        {import_a + "declare variable $a:node := 1;", "XQST0049"},
        {import_a + "declare function a:open() { 1 };", "XQST0034"},
        {import_m("stray"), "XQST0048 at line 2, column 18 of module stray"},
        {import_m("stray-variable"), "XQST0048 at line 1, column 44 of module stray-variable"},
        {import_m("output"), "XQST0108 at line 1, column 42 of module output"},
        {import_m("focus"), "XQST0113 at line 1, column 27 of module focus"},
        {import_m("unbound"), "XPST0008 at line 1, column 52 of module unbound"},
        {import_m("typed"), "XPTY0004 at line 1, column 27 of module typed"},
    };
    for (const auto& [prolog, expected] : cases)
        EXPECT_EQ(run(prolog + "1"), expected) << prolog;
}

TEST(Library, IsCheckedByItself) {
    Libraries libraries;
    const auto check = [&](const std::string& name) {
        try {
            Module module(libraries.texts.at(name));
            check_library(module, &libraries);
            return std::to_string(module.units.size());
        } catch (const Error& error) {
            return std::string(error.code.local());
        }
    };
    EXPECT_EQ(check("a"), "1");
    EXPECT_EQ(check("odd"), "2");
    EXPECT_EQ(check("unbound"), "XPST0008");
    EXPECT_EQ(check("query"), "XPST0003");
}

TEST(Link, KeepsNamesApart) {
    const std::string prolog = "declare variable $v := 1; declare function local:f() { $v };";
    EXPECT_EQ(run(prolog + "0",
                  {prolog + "0", "declare variable $v := 2; declare function local:f() { $v }; local:f()"}),
              "2");
    EXPECT_EQ(run(prolog + "0", {"\n $v"}), "XPST0008 at line 2, column 2 of view");
    EXPECT_EQ(run(prolog + "0", {"count(function-lookup(xs:QName('local:f'), 0))"}), "0");
    EXPECT_EQ(run(case_blind + "0", {"'a' = 'A'"}), "false");
    EXPECT_EQ(run("0", {"1 +"}), "XPST0003 at line 1, column 4 of view");
    EXPECT_EQ(run("0", {"try {\n1 div 0 } catch * { $err:module, $err:line-number }"}), "view 2");
}

TEST(Link, TakesNothingFromTheCaller) {
    EXPECT_EQ(run("0", {"."}), "XPDY0002 at line 1, column 1 of view");
    EXPECT_EQ(run("0", {"declare variable $x external := 1; $x"}), "1");
    EXPECT_EQ(run("0", {"declare variable $x external; $x"}), "XPDY0002 at line 1, column 18 of view");
    EXPECT_EQ(run("0", {"declare context item external := 5; declare variable $v := . + 1; ., $v"}), "5 6");
    EXPECT_TRUE(run(import_a + "0", {import_a + "$a:focus"}).starts_with("XPDY0002"));
}

TEST(Link, LeavesTheModuleUsableAfterAnError) {
    Module module("1");
    parse_query(module);
    xq::bind(module, {});
    EXPECT_THROW(link_query(module, "bad", "declare variable $v := $w; declare function local:f() { 1 }; 1"),
                 Error);
    EXPECT_TRUE(module.globals.empty() && module.functions.empty());
    const QName names[] = {QName("given")};
    const Variable& body = link_query(module, "good", "$given", names);
    EXPECT_EQ(module.unit_at(body.location).name, "good");
    EXPECT_FALSE(module.globals[module.units.back().variables.at(0)->slot].is_external);
}

}  // namespace
}  // namespace xq
