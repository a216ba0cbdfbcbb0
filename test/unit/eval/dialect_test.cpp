// The papers' dialect.
#include "unit/eval/query.h"

namespace xq {
namespace {

// Element content in a query where $s is the first shelf and $b its first book.
void expect_content(std::initializer_list<std::pair<const char*, const char*>> cases) {
    for (const auto& [content, expected] : cases) {
        EXPECT_EQ(run_query(std::string("LET $s := document('shop')/shelf[1], $b := $s/book[1] RETURN <r>") +
                            content + "</r>"),
                  std::string("<r>") + expected + "</r>")
            << content;
    }
}

std::string message_of(const std::string& query) {
    try {
        const TestQuery bound(query);
    } catch (const Error& error) {
        return error.message;
    }
    return "";
}

TEST(Dialect, IsChosenByACallOfDocument) {
    expect_results({
        {"let $x := doc('shop') return <a>$x/shop</a>", "<a>$x/shop</a>"},
        {"let $x := 'document(' return <a>$x</a> (: document('shop') :)", "<a>$x</a>"},
        {"<a>$x[ document('shop')</a>", "<a>$x[ document('shop')</a>"},
        {"declare variable $v := 'document()'; declare function local:f() { $v }; local:f()", "document()"},
        {"declare default function namespace 'u'; declare function document($x) { <a>$x</a> }; document(1)",
         "<a>$x</a>"},
        {"xquery version '3.1'; document('shop')", "XPST0017"},
        {"FOR $x IN doc('shop') RETURN 1", "XPST0003"},
        {"COUNT('document()')", "XPST0017"},
        {"<a>FOR $x IN DOCUMENT (: call :) ('shop') RETURN 1</a>", "<a>1</a>"},
    });
}

TEST(Dialect, ReportsItsOwnErrors) {
    EXPECT_EQ(message_of("FOR $x IN document('shop') RETRUN $x"),
              R"(expected "return" or another clause, found "RETRUN")");
    EXPECT_EQ(message_of("FOR $x INN document('shop') RETURN $x"), R"(expected "in", found "INN")");
    EXPECT_EQ(message_of("<a>$x[</a>, document('shop')"),
              R"(expected an element name directly after "<", found "/")");
    EXPECT_EQ(message_of("'document(' AND 1 +"),
              R"(expected an operator or the end of the query, found "AND")");
}

TEST(Dialect, FirstStepMaySkipTheRoot) {
    expect_results({
        {"document('shop')/shelf/@id", "id=1 id=2"},
        {"document('shop')/shop/shelf[2]/@id", "id=2"},
        {"document('shop')/Shop/name()", "shop"},
        {"document('sh' || 'op')/shelf[last()]/@id", "id=2"},
        {"document('shop')/*/name()", "shop"},
        {"count(document('shop')//shop), count(document('shop')/book), count(doc('shop')/shelf)", "1 0 0"},
        {"for $d in document('shop') let $e := $d return count($e/shelf)", "2"},
        {"declare variable $d := document('shop'); count($d[1]/shelf)", "2"},
        {"document('shop') is doc('shop')", "true"},
    });
}

TEST(Dialect, IgnoresTheCaseOfKeywordsAndFunctions) {
    expect_results({
        {"FOR $b IN document('shop')//book Where $b/@year = 2005 AND NOT(CONTAINS($b, 'B')) RETURN $b/TEXT()",
         "D"},
        {"IF (SOME $b IN document('shop')/DESCENDANT::book SATISFIES $b EQ 'C') THEN ELEMENT Yes {} ELSE 0",
         "<Yes/>"},
        {"count(document('shop')//BOOK), qname('u', 'p:a'), MATH:PI()", "XPST0081"},
        {"count(document('shop')//BOOK), qname('u', 'p:a'), math:POW(2, 3)", "0 p:a 8"},
    });
}

TEST(Dialect, ExpressionsNeedNoBraces) {
    expect_content({
        {" $b/text() ", "A"},
        {"$b/text() $b/text() <i/> $b/@year + 1 {'x'}", "AA<i/>2000x"},
        {"$s/book[@year < 2000]/text()<i/>", "A<i/>"},
        {"$b/@year = 1999 <i/>", "true<i/>"},
        {"$b/text(), $b/@year - 1, <i/>", "A1998<i/>"},
        {"$s/text {1}", "1"},
        {" FOR $x IN $s/book WHERE $x/@year < 2000 RETURN <i>$x/text()</i>\n FOR $y IN 1 TO 2 RETURN $y ",
         "<i>A</i>1 2"},
        {"let $x := 1 return <i/> <j/>", "<i/><j/>"},
        {"(FOR $x IN 1 RETURN $b) UNION (FOR $x IN 1 RETURN $b)", R"(<book year="1999">A</book>)"},
        {"<i ID=($b/@year + 1) n = () m='$b'/>", R"(<i ID="2000" n="" m="$b"/>)"},
    });
}

TEST(Dialect, TextStaysText) {
    expect_content({
        {"yours for $5, therefor $b/text()", "yours for $5, therefor A"},
        {"by $b/text() today", "by A today"},
        {"$b/text(), really", "A, really"},
        {"$b/text()! <i/>$b/text()? <i/>$b/text() - <i/>$b/text() and {1}", "A! <i/>A? <i/>A - <i/>A and 1"},
        {"$b (new)", R"(<book year="1999">A</book> (new))"},
        {"&#36;b <![CDATA[$b]]>", "$b $b"},
    });
}

TEST(Dialect, APathToTheConstructorsNameGivesContent) {
    expect_content({
        {"<book>$s/book[2]</book>", "<book>B</book>"},
        {"<Book> $s/book </Book>", "<Book>AB</Book>"},
        {"<book>{$s/book[2]}</book>", R"(<book><book year="2005">B</book></book>)"},
        {"<year>$b/@year</year>", R"(<year year="1999"/>)"},
    });
}

TEST(Dialect, SortbyOrdersTheReturnedItems) {
    expect_results({
        {"FOR $b IN document('shop')//book RETURN $b/text() SORTBY (../@year DESCENDING, . DESCENDING)",
         "D B A C"},
        {"FOR $b IN document('shop')//shelf RETURN $b/book SORTBY (number(@year) ASCENDING)",
         R"(<book year="1987">C</book> <book year="1999">A</book> <book year="2005">B</book>)"},
        {"<r>FOR $s IN document('shop')/shelf RETURN <s>$s/@id</s> SORTBY (@id DESCENDING) <e/></r>",
         R"(<r><s id="2"/><s id="1"/><e/></r>)"},
        {"(FOR $b IN document('shop')//book RETURN $b/@year + 0) SORTBY (.)", "1987 1999 2005 2005"},
        {"LET $item := -1 RETURN FOR $b IN document('shop')//@id RETURN $b SORTBY (. * $item)", "id=2 id=1"},
        {"FOR $b IN document('shop')//book RETURN 1 SORTBY ($b)", "XPST0008"},
    });
}

}  // namespace
}  // namespace xq
