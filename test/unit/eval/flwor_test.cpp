// The clauses of FLWOR expressions.
#include "unit/eval/query.h"

namespace xq {
namespace {

TEST(Flwor, ForLetWhereCount) {
    expect_results({
        {"for $a at $i in ('x', 'y'), $b in 1 to $i let $c := $a || $b where $c != 'y1' count $n return ($n, "
         "$c)",
         "1 x1 2 y2"},
        {"for $a in (0, 1) for $b allowing empty at $i in 1 to $a return concat($a, ':', $b, ':', $i)",
         "0::0 1:1:1"},
        {"let $a := 1 where $a = 2 return error()", ""},
        {"let $a := 1 let $a := $a + 1 return $a", "2"},
        {"let $a as xs:double := 1 return $a", "XPTY0004"},
        {"for $a as xs:string in ('a', 1) return $a", "XPTY0004"},
    });
}

TEST(Flwor, OrderBy) {
    expect_results({
        {"for $a at $i in ('b', 'a', 'b', 'a') let $j := $i order by $a return $j", "2 4 1 3"},
        {"for $a in (1, 2), $b in (1, 2) order by $b descending, $a count $n return $n * 100 + $a * 10 + $b",
         "112 222 311 421"},
        {"for $a at $i in ([1], [], [xs:double('NaN')], [0]) order by $a return $i", "2 3 4 1"},
        {"for $a at $i in ([1], [], [xs:double('NaN')], [0]) order by $a empty greatest return $i",
         "4 1 3 2"},
        {"for $a at $i in ([1], [], [0]) order by $a descending return $i", "1 3 2"},
        {"for $a in (<a>10</a>, <a>9</a>) order by $a return string($a)", "10 9"},
        {"for $a in ('b', 'C', 'a') order by $a collation 'http://www.w3.org/2013/collation/UCA' return $a",
         "a b C"},
        {"for $a in (1, 'a') order by $a return $a", "XPTY0004"},
        {"for $a in 1 order by ($a, $a) return $a", "XPTY0004"},
        {"for $a in () order by $a return $a", ""},
    });
}

TEST(Flwor, GroupBy) {
    expect_results({
        {"for $b in doc('shop')//book group by $y := $b/@year return $y || ':' || string-join($b)",
         "1999:A 2005:BD 1987:C"},
        {"for $k at $i in (1, 1.0, 1e0, '1', xs:untypedAtomic('1')) group by $k return sum($i)", "6 9"},
        {"for $i in 1 to 6 group by $a := $i mod 2, $b := $i[. = 6] order by count($i) return "
         "string-join($i)",
         "6 24 135"},
        {"for $a in ('a', 'A') group by $a collation 'http://www.w3.org/2013/collation/UCA?strength=1' "
         "return $a",
         "a"},
        {"for $a in 1 group by $k := ($a, $a) return $k", "XPTY0004"},
        {"for $a in () group by $a return 1", ""},
    });
}

TEST(Flwor, Windows) {
    expect_results({
        {"for tumbling window $w in 1 to 7 start $s when $s mod 3 = 2 return $s || ':' || string-join($w)",
         "2:234 5:567"},
        {"for tumbling window $w in 1 to 5 start at $s when true() end at $e when $e > $s return "
         "string-join($w)",
         "12 34 5"},
        {"for sliding window $w in 1 to 3 start at $s when true() only end at $e when $e > $s return "
         "string-join($w)",
         "12 23"},
        {"for tumbling window $w in (1, 1, 2) start previous $p when true() end $e next $n when $e ne $n "
         "return concat($p, '/', $n)",
         "/2 1/"},
        {"for $n in (2, 1) for sliding window $w in 1 to $n start when true() end when false() return "
         "count($w)",
         "2 1 1"},
        {"for tumbling window $w as xs:integer in (1, 2) start $s when $s = 1 return $w", "XPTY0004"},
    });
}

}  // namespace
}  // namespace xq
