#include "unit/eval/query.h"
#include "unit/xdm/atomic_support.h"

namespace xq {
namespace {

TEST(AggregateFunctions, PromoteAndRefuse) {
    expect_results({
        {"count(1 to 10000000000), count((1 to 9)[. > 3])", "10000000000 6"},
        {"sum(()), sum((), 'none'), sum((0.1, 0.2)), avg((1, 1, 2))", "0 none 0.3 1.333333333333333333"},
        {"avg((xs:dayTimeDuration('P1D'), xs:dayTimeDuration('P2D')))", "P1DT12H"},
        {"sum((1, xs:dayTimeDuration('P1D')))", "FORG0006"},
        {"max((3, 2e0)) instance of xs:double, min((1, 0 div 0e0, 0)), max((<a>9</a>, <a>10</a>))",
         "true NaN 10"},
        {"min((1, 'a'))", "FORG0006"},
    });
}

TEST(AggregateFunctions, TakeTheSpecialValuesOfColumns) {
    expect_results(
        {
            {"sum(($price, $infinite)), max(($price, $infinite)), min(($infinite, $price))",
             "INF Infinity 1.5"},
            {"min(($price, $nan)), avg(($nan, $price)), abs($infinite), number($infinite)",
             "NaN NaN INF INF"},
            {"max(($day, $never)), min(($never, $day))", "infinity 2024-02-29"},
            {"max(($month, $days)), max($price) = '1.50'", "P31D true"},
        },
        {
            {"price", atomic_from("column decimal 1.50")},
            {"infinite", atomic_from("column decimal Infinity")},
            {"nan", atomic_from("column decimal NaN")},
            {"day", atomic_from("column date 2024-02-29")},
            {"never", atomic_from("column date infinity")},
            {"month", atomic_from("column duration P1M")},
            {"days", atomic_from("column duration P31D")},
        });
}

}  // namespace
}  // namespace xq
