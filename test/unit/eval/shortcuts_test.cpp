// Shortcuts must change no result, and must save the work that they claim to.
#include <fmt/core.h>

#include "eval/shortcuts/shortcuts.h"
#include "syntax/walk.h"
#include "unit/eval/query.h"

namespace xq {
namespace {

// Passes its operand on, and counts how often.
class Tally : public Operator {
public:
    explicit Tally(int& count) : count_(count) {}
    Reads reads() const override { return Reads::operands; }
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override {
        ++count_;
        return xq::evaluate(expr[0], frame, focus);
    }

private:
    int& count_;
};

struct Outcome {
    std::string result;
    int tally = 0;  // of the calls of unordered()
};

Outcome run(const std::string& text, bool takes_shortcuts) {
    Outcome outcome;
    const TestQuery query(text);
    for (Body* body : all_bodies(*query.module)) {
        for_each_expr(*body->expr, [&](Expr& expr) {
            if (calls(expr, {"unordered"})) {
                expr.kind = ExprKind::planned;
                expr.detail = std::make_shared<const Tally>(outcome.tally);
            }
        });
    }
    if (takes_shortcuts)
        find_shortcuts(*query.module);
    try {
        outcome.result = show_items(evaluate_main(*query.context));
    } catch (const Error& error) {
        outcome.result = error.code.local();
    }
    return outcome;
}

void expect_same(const std::string& query) {
    EXPECT_EQ(run(query, true).result, run(query, false).result) << query;
}

void expect_saving(const std::string& query, const std::string& result, int most_tally) {
    const Outcome plain = run(query, false);
    const Outcome quick = run(query, true);
    EXPECT_EQ(plain.result, result) << query;
    EXPECT_EQ(quick.result, result) << query;
    EXPECT_GT(plain.tally, most_tally) << query;
    EXPECT_LE(quick.tally, most_tally) << query;
}

const std::string rows = "let $d := <d>{ (1 to 100) ! <r k='{ . mod 50 }'>{ . }</r> }</d> return ";

TEST(Shortcuts, HoistWhatALoopDoesNotChange) {
    expect_saving("sum(for $i in 1 to 100 return $i + sum(unordered(1 to 3)))", "5650", 1);
    expect_saving("sum(for $a in 1 to 3, $i in 1 to 100 return $i * sum(unordered(1 to $a)))", "50500", 3);
    expect_saving(rows + "count($d/r[. > avg(unordered($d/r))])", "50", 1);
}

TEST(Shortcuts, EvaluateAJoinsKeysAFewTimesOnly) {
    constexpr int few = 400;
    for (const char* loop :
         {"for $r in $d/r where unordered($r/@k) = $i return $r", "$d/r[unordered(@k) = $i]",
          "$d//r[$i = unordered(@k)]", "($d/r)[unordered(@k) = $i]",
          "for $r in $d/r let $k := xs:integer(unordered($r/@k)) where $k eq $i and $r > 0 return $r"})
        expect_saving(fmt::format("{} sum(for $i in 1 to 100 return {})", rows, loop), "4900", few);
    expect_saving(
        rows + "count((1 to 100)[let $i := . return some $r in $d/r satisfies unordered($r/@k) = $i])", "49",
        few);
    expect_saving(rows + "sum(for $i in 1 to 100 return count($d/r[unordered(.) < $i]))", "4950", few);
    expect_saving("declare function local:of($d, $i) { $d/r[unordered(@k) = $i] };" + rows +
                      "sum((1 to 100) ! local:of($d, .))",
                  "4900", few);
}

// Listing the matches would take ten billion steps.
TEST(Shortcuts, CountMatchesWithoutListingThem) {
    for (const char* count : {"count(for $k in $all where $k < $i return $k)", "count($all[. < $i])",
                              "let $less := for $k in $all where $i > $k return $k return count($less)"}) {
        const std::string query =
            fmt::format("let $all := (1 to 150000) ! . return sum(for $i in $all return {})", count);
        EXPECT_EQ(run(query, true).result, "11249925000") << query;
    }
}

TEST(Shortcuts, JoinValuesOfAnyTypesAsALoopDoes) {
    const std::vector<std::string> lists = {
        "(1 to 12) ! (. mod 5)",
        "(1, 2.0, 2e0, xs:float(3), 0.1, 0.1e0, xs:float(0.1), -0e0, 0, xs:double('NaN'), xs:double('INF'))",
        "(9007199254740992, 9007199254740993, 9007199254740992e0, 16777217, xs:float(16777216), 1, 2, 3, 4)",
        "('1', '01', '2', 'a', 'A', '', ' 1', 'b', xs:anyURI('a'), xs:token('b'))",
        "('1', '01', '2', '1e0', 'NaN', ' 1', '0.1', '-0', '3') ! <v>{ . }</v>",
        "('1', '0', 'true', 'x', '', '2020-01-01', '2', '3', '4') ! xs:untypedAtomic(.)",
        "(1 to 9) ! (. mod 2 = 0)",
        "('Z', '+01:00', '-14:00', '') ! ('2020-01-01' || ., '2020-01-02' || .) ! xs:date(.)",
        "(1 to 5) ! (xs:dayTimeDuration('PT1H') * (. - 1), xs:yearMonthDuration('P1M') * (. - 1))",
        "(1 to 9) ! [., . mod 3]",
        "((1 to 8) ! [.], [], 'one')",
    };
    for (const std::string& keys : lists) {
        for (const std::string& probes : lists) {
            for (const char* comparison : {"=", "<", ">=", "eq", "le", "gt"}) {
                expect_same(fmt::format(
                    "let $keys := {0} for $p in ({1}) return (try {{"
                    "  for $k at $n in $keys where $k {2} $p return $n, '/', count($keys[$p {2} .])"
                    "}} catch * {{ $err:code }}, ';')",
                    keys, probes, comparison));
            }
        }
    }
}

TEST(Shortcuts, KeepTheMeaningOfLoops) {
    for (const char* body : {
             "$d/r[@k = $i][1]",
             "$d/r[@k = $i][last()]",
             "$d/r[2][@k = $i]",
             "($d, $d/r)//r[@k = $i][2]",
             "$d/r[50]/preceding-sibling::r[@k < $i][1]",
             "($d/r)[position() = $i]",
             "($d/r)[@k = $i and position() > 50]",
             "($d/r)[last() - position() = $i]",
             "$d/r[(@k, .) = ($i, $i + 50)]",
             "count($d/r[(@k, .) <= $i])",
             "count($d/r[@k = ($i, 1)])",
             "count($d/r[@k = $i][. > 50])",
             "count($d/r[@missing = $i])",
             "count(for $r in $d/r where $r/@k = $i return ($r, $r))",
             "let $m := $d/r[@k = $i] return (count($m), $m)",
             "let $m := $d/r[@k = $i] return (count($m), function() { $m }())",
             "let $m := $d/r[@k < $i] order by $i return (count($m), empty($m))",
             "let $m := $d/r[@k = $i] group by $g := 1 return $m",
             "for $r allowing empty in $d/r[@k = $i - 3] where $r/@k = $i return 1",
             "for $r in $d/r count $n where $r/@k = $i return $n",
             "for $r in $d/r, $j in 1 to 2 where $r/@k = $i + $j return $r",
             "for $r in $d/r where $r/@k != 0 where 12 idiv $r/@k = $i return $r",
             "for $r in $d/r where $r/@k = 77 where $r = 1 idiv ($i - 7) return $r",
             "for $r in $d/r where $r/@k + $i = 2 * $i return $r",
             "every $r in $d/r satisfies $r/@k = $i",
             "$i * 7 = $d/r/@k",
             "if ($i > 20) then error() else $i",
             "try { count($d/r) idiv 0 } catch * { $i }",
         })
        expect_same(fmt::format("{} for $i in 1 to 12 return ({}, ';')", rows, body));
}

TEST(Shortcuts, KeepNodesApartAndFollowTheFocus) {
    for (const char* query : {
             "count((for $i in 1 to 5 return <a/>) | ())",
             "count((for $i in 1 to 5 return parse-xml('<a/>')) | ())",
             "declare function local:new() { <a/> }; count((for $i in 1 to 5 return local:new()) | ())",
             "let $f := function() { <a/> } return count((for $i in 1 to 5 return $f()) | ())",
             "for $n in 1 to 4 return document { <a>{ $n }</a> }/a/(for $i in 1 to 2 return sum(/a))",
             "(1 to 4) ! document { <a>{ . }</a> }/a[. = sum(/a)]",
             "declare function local:f($n) { for $i in 1 to $n return (sum(1 to $n), local:f($n - 1)) };"
             "local:f(4)",
             "declare default collation 'http://www.w3.org/2005/xpath-functions/collation/"
             "html-ascii-case-insensitive'; let $k := tokenize('a A b B c d e f g') for $p in $k return $k[. "
             "= $p]",
         }) {
        EXPECT_FALSE(run(query, false).result.starts_with('X')) << query;
        expect_same(query);
    }
}

TEST(GeneralComparison, OfOneNodeIsThatOfItsValue) {
    for (const char* node :
         {"<a>1</a>", "<a> 1 </a>", "<a>1e0</a>", "<a>NaN</a>", "<a>+INF</a>", "<a>inf</a>", "<a/>",
          "<a>0.1</a>", "<a b='1'/>/@b", "text { 1 }", "<!--1-->", "<?p 1?>"}) {
        for (const char* test :
             {"= 1", "!= 1", "< 1.5", "= xs:float(0.1)", "= '1'", "= <b>1</b>", "= true()"})
            EXPECT_EQ(run_query(fmt::format("{} {}", node, test)),
                      run_query(fmt::format("data({}) {}", node, test)))
                << node << test;
    }
}

TEST(NameIndex, FindsTheDescendantsThatAScanDoes) {
    expect_results(
        {{"let $d := <d>{ (1 to 3) ! <a>{ (1 to 300 * .) ! <b b=''><a xmlns='u'/></b> }<a/></a> }</d>"
          "for $i in 1 to 3 return (count($d//a), count($d/a[$i]//b), count($d/a[$i]//a), "
          "count($d/a[$i]//Q{u}a), count($d//c))",
          "6 300 1 300 0 6 600 1 600 0 6 900 1 900 0"}});
}

}  // namespace
}  // namespace xq
