// Paths, predicates and set operations.
#include "unit/eval/query.h"

namespace xq {
namespace {

TEST(Paths, Axes) {
    expect_results({
        {"doc('shop')/shop/shelf/book/text(), doc('shop')//box/book/@year", "A B C year=2005"},
        {"doc('shop')//box/(ancestor::*, self::box, descendant-or-self::book) ! name()",
         "shop shelf box book"},
        {"doc('shop')//book[. = 'C']/(preceding::book, following::book)/string()", "A B D"},
        {"doc('shop')//book/(following-sibling::* | preceding-sibling::*)/string()", "A B D"},
        {"doc('shop')//book/../name(), doc('shop')//box/(/*/name())", "shelf shelf box shop"},
        {"doc('shop')//*//book/text(), reverse(doc('shop')//*)/descendant::book/text()", "A B C D A B C D"},
        {"let $s := doc('shop')//shelf[1] return count(($s, $s/@id)/descendant-or-self::node())", "6"},
        {"count(<a>{ (1 to 500) ! <b/> }</a>/b/following::b)", "499"},
    });
}

TEST(Paths, Predicates) {
    expect_results({
        {"doc('shop')//book[1]/text(), (doc('shop')//book)[1]/text()", "A C D A"},
        {"doc('shop')//book[last()]/text(), doc('shop')//book[position() = 2]/text()", "B C D B"},
        {"doc('shop')//book[@year > 2000]/text(), doc('shop')//book[@year > 2000][1]/text()", "B D B D"},
        {"doc('shop')//book[count(@year)]/text()", "A C D"},
        {"doc('shop')//box/book ! (ancestor::*[1], ancestor::*[last()], ancestor::*[position() < 3]) ! "
         "name()",
         "box shop shelf box"},
        {"for $i in (0, 2, 2.5, 3e0, 4) return ('a', 'b', 'c')[$i]", "b c"},
        {"(3, 2, 1)[.], (1, 2)['x'], (1, 2)[()], (1 to 9)[last() - 1], ()[error()]", "2 1 2 8"},
        {"(1, 2)[1.0000000000000000000001]", ""},
        {"(for $i in 1 to 9999999999 return $i * 2)[3]", "6"},
        {"(1, 2)[(1, 2)]", "FORG0006"},
    });
}

TEST(Paths, MapsAndSets) {
    expect_results({
        {"('a', 'b') ! (., position(), last())", "a 1 2 b 2 2"},
        {"doc('shop')//shelf/(position() * 10 + last())", "12 22"},
        {"let $b := doc('shop')//book return ($b[4] | $b[1] | $b[4], $b intersect $b[2], $b except $b[. != "
         "'C']) ! string()",
         "A D B C"},
        {"1 | <a/>", "XPTY0004"},
    });
}

TEST(Paths, Errors) {
    expect_results({
        {"a", "XPDY0002"},
        {"last()", "XPDY0002"},
        {"1 ! a", "XPTY0020"},
        {"(1, 2)/a", "XPTY0019"},
        {"1/string()", "XPTY0019"},
        {"<a/>/(., 1)", "XPTY0018"},
        {"<a/>/(/)", "XPDY0050"},
    });
}

}  // namespace
}  // namespace xq
