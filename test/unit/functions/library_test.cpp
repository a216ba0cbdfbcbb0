// The table of functions, and a few calls of each family through the evaluator.
#include "eval/traits.h"
#include "unit/eval/query.h"

namespace xq {
namespace {

TEST(Library, EveryRowParsesAndIsFoundUnderEachOfItsArities) {
    ASSERT_FALSE(all_builtins().empty());
    for (const Builtin* row : all_builtins()) {
        const Signature& signature = row->signature();
        for (std::size_t arity = signature.required; arity <= signature.parameters.size(); ++arity)
            EXPECT_EQ(find_builtin(signature.name, arity), row) << row->name << '#' << arity;
    }
}

TEST(Library, ARowThatSaysNothingIsImpure) {
    const Builtin row = {"fn:novel", "() as xs:integer", {}, nullptr};
    Callee callee;
    callee.builtin = &row;
    const Expr call = {ExprKind::call, {}, {}, {}, callee};
    EXPECT_TRUE(reads_outside(call));
    EXPECT_TRUE(may_construct(call));
    EXPECT_FALSE(is_repeatable(call));
    EXPECT_EQ(twin_of(call).form, Twin::none);
}

TEST(Library, TraitsAgreeWithSignatures) {
    for (const Builtin* row : all_builtins()) {
        const Signature& signature = row->signature();
        if (row->has(Builtin::passes_items)) {
            EXPECT_NE(signature.result.kind, ItemKind::atomic) << row->name;
        }
        const bool names_sql = (row->twin.form >= Twin::of_strings && row->twin.form <= Twin::extreme) ||
                               row->twin.form == Twin::letter_case;
        EXPECT_EQ(names_sql, !row->twin.sql_name.empty()) << row->name;
        EXPECT_TRUE(row->twin.form == Twin::none || row->has(Builtin::pure)) << row->name;
    }
}

TEST(Library, FindsByNameAndArity) {
    const auto find = [](const char* name, std::size_t arity) {
        return find_builtin(QName(fn_namespace, "", name), arity);
    };
    EXPECT_FALSE(find("substring", 1) || find("substring", 4) || find("concat", 1) || find("missing", 0));
    EXPECT_TRUE(find("substring", 2) && find("concat", 99) && find("name", 0));
    EXPECT_FALSE(find_builtin(QName("count"), 1));
    EXPECT_EQ(to_string(find("substring", 3)->signature().parameter(2)), "xs:double");
}

TEST(Library, BooleanErrorContextDocument) {
    expect_results({
        {"true(), false(), boolean('a'), not(0), not(for $i in 1 to 9999999999 return <a/>)",
         "true false true true false"},
        {"boolean((1, 2))", "FORG0006"},
        {"error()", "FOER0000"},
        {"error((), 'why')", "FOER0000"},
        {"error(QName('u', 'mine'))", "mine"},
        {"trace((1, 2), 'label'), trace(3)", "1 2 3"},
        {"default-collation(), default-language()",
         "http://www.w3.org/2005/xpath-functions/collation/codepoint en"},
        {"declare base-uri 'http://example.org/'; static-base-uri(), base-uri(<a/>)",
         "http://example.org/ http://example.org/"},
        {"declare base-uri 'http://www.w3.org/2013/collation/'; compare('a', 'B', 'UCA')", "-1"},
        {"static-base-uri(), environment-variable('PATH'), available-environment-variables()", ""},
        {"doc('shop') is doc('shop'), doc(()), doc-available('shop'), doc-available('x'), doc-available(())",
         "true true false false"},
        {"doc('x')", "FODC0002"},
        {"collection()", "FODC0002"},
    });
}

TEST(Library, NumbersDatesAggregates) {
    expect_results({
        {"abs(-1), round(2.5), round-half-to-even(2.5), floor(<a>1.5</a>), number('x'), math:pow(2, 3)",
         "1 3 2 1 NaN 8"},
        {"format-number(1234.5, '#,##0.00'), format-integer(4, 'I')", "1,234.50 IV"},
        {"year-from-date(xs:date('2024-02-29')), format-date(xs:date('2024-02-29'), '[D] [MNn]')",
         "2024 29 February"},
        {"current-dateTime() eq current-dateTime(), implicit-timezone()", "true PT0S"},
        {"count((1, 2)), sum(()), sum((1, 2.5)), avg((1, 2)), min(('b', 'a')), max(doc('shop')//@year)",
         "2 0 3.5 1.5 a 2005"},
        {"sum((1, 'a'))", "FORG0006"},
    });
}

TEST(Library, NodesSequencesNames) {
    expect_results({
        {R"(<a xml:lang="en-GB"> b </a> ! (name(), string-length(), normalize-space(), lang('en'), has-children()))",
         "a 3 b true true"},
        {"path((doc('shop')//book)[2]), serialize(parse-xml('<a/>'))",
         "/Q{}shop[1]/Q{}shelf[1]/Q{}book[2] <a/>"},
        {"name()", "XPDY0002"},
        {"1 ! name()", "XPTY0004"},
        {"distinct-values((2, 1, 2.0)), index-of((5, 6), 6), reverse(1 to 2), tail((1, 2)), remove((1, 2), "
         "1)",
         "2 1 2 2 1 2 2"},
        {"subsequence(for $i in 1 to 9999999999 return -$i, 2, 2), exists((1, error())), deep-equal(<a/>, "
         "<a/>)",
         "-2 -3 true true"},
        {"exactly-one(())", "FORG0005"},
        {"QName('u', 'p:a') ! (prefix-from-QName(.), local-name-from-QName(.)), resolve-QName('a', <b/>)",
         "p a a"},
    });
}

TEST(Library, StringsAndPatterns) {
    expect_results({
        {"concat('a', 1, ()), substring('abc', 2), translate('abc', 'b', ''), contains((), '')",
         "a1 bc ac true"},
        {"matches('abc', '^a'), replace('abc', '(b)', '[$1]'), tokenize('a,b', ',')", "true a[b]c a b"},
        {"compare('a', 'b', 'unknown')", "FOCH0002"},
    });
}

TEST(Library, MapsArraysHigherOrder) {
    expect_results({
        {"map:merge((map { 1: 2 }, map:entry(3, 4))) ! (map:size(.), map:get(map:put(., 1, 5), 1), "
         "map:keys(.))",
         "2 5 1 3"},
        {"array:append([1], 2) => array:reverse() => array:flatten(), array:for-each([1], string#1)?1",
         "2 1 1"},
        {"for-each(1 to 2, function($x) { $x * 2 }), filter(1 to 3, function($x) { $x > 2 })", "2 4 3"},
        {"fold-left(1 to 3, '', concat#2), sort((1, -3, 2), (), abs#1), apply(concat#2, [1, 2])",
         "123 1 2 -3 12"},
        {"filter(1, string#1)", "XPTY0004"},
    });
}

TEST(Library, XmlIdIsNormalized) {
    expect_results({{R"(id('x', parse-xml('<a xml:id=" x "/>')))", R"(<a xml:id="x"/>)"}});
}

TEST(Library, CollationUrisMayBeRelative) {
    expect_results({
        {"declare base-uri 'http://www.w3.org/2013/collation/'; compare('a', 'B', 'UCA'), "
         "for $s in ('B', 'a') order by $s collation 'UCA' return $s",
         "-1 a B"},
        {"declare default collation 'UCA'; declare base-uri 'http://www.w3.org/2013/collation/'; 'a' lt 'B'",
         "true"},
    });
}

}  // namespace
}  // namespace xq
