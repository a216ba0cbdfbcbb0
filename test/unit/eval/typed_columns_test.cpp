// Elements that carry the type of an SQL column.
#include "unit/eval/query.h"

namespace xq {
namespace {

Node row() {
    TreeBuilder builder;
    const auto add_column = [&](const char* name, const char* text, AtomicType type) {
        builder.start_element(QName(name));
        builder.set_column_type(type);
        builder.add_text(text);
        builder.end();
    };
    builder.start_element(QName("tuple"));
    add_column("price", "1.50", AtomicType::decimal);
    add_column("big", "10", AtomicType::integer);
    add_column("nan", "NaN", AtomicType::decimal);
    add_column("day", "2024-02-29", AtomicType::date);
    return builder.finish();
}

TEST(TypedColumns, ActAsTheirType) {
    expect_results(
        {
            {"$r/price + 1, data($r/price), $r/price instance of element(), data($r/day) instance of xs:date",
             "2.5 1.5 true true"},
            {"$r/price = '1.5', $r/price eq '1.500', $r/price = 'cheap', $r/day < '2025-01-01'",
             "true true false true"},
            {"for $c in ($r/big, $r/price) order by $c return name($c)", "price big"},
            {"for $c at $i in ($r/price, $r/nan, $r/big) order by $c empty greatest return $i", "1 3 2"},
            {"data(<a>{ $r/price }</a>/price)", "1.5"},
            {"declare construction strip; data(<a>{ $r/price }</a>/price)", "1.50"},
        },
        {{"r", row()}});
}

TEST(TypedColumns, GiveTheirTextWhereAStringIsWanted) {
    expect_results(
        {
            {"$r/price || '', string-join($r/(price, big), '/'), string-length($r/price), ``[`{ $r/price "
             "}`]``",
             "1.50 1.50/10 4 1.50"},
            {R"(<a p="{ $r/price }">{ text { $r/price }, comment { $r/price } }</a>)",
             R"(<a p="1.50">1.50<!--1.50--></a>)"},
            {"xs:string($r/price), xs:untypedAtomic($r/price), xs:token#1($r/big), xs:double($r/price)",
             "1.50 1.50 10 1.5"},
            {"declare function local:f($s as xs:string) { $s }; local:f($r/price), local:f(data($r/price))",
             "1.50 1.5"},
            {"upper-case($r/price + 0)", "XPTY0004"},
        },
        {{"r", row()}});
}

}  // namespace
}  // namespace xq
