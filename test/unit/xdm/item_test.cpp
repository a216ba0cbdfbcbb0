#include <cmath>

#include "tree_support.h"
#include "xdm/array.h"
#include "xdm/map.h"

namespace xq {
namespace {

TEST(Sequence, CopiesAndSlicesChangeApart) {
    Sequence original = Sequence::range(1, 3);
    original.push_back(Atomic::integer(4));
    Sequence copy = original;
    Sequence middle = original.slice(1, 2);
    copy.append(copy);
    middle.push_back(Atomic::integer(9));
    EXPECT_EQ(to_xml(original), "1 2 3 4");
    EXPECT_EQ(to_xml(copy), "1 2 3 4 1 2 3 4");
    EXPECT_EQ(to_xml(middle), "2 3 9");
    EXPECT_EQ(to_xml(original.slice(3)), "4");
    EXPECT_TRUE(original.slice(4).empty());

    original = original.slice(0, 2);
    original.push_back(Atomic::integer(7));
    EXPECT_EQ(to_xml(original), "1 2 7");
}

TEST(Sequence, HoldsLongRanges) {
    const Sequence range = atomize(Sequence::range(1, INT64_MAX));
    EXPECT_EQ(to_xml(range.slice(INT64_MAX - 2)), "9223372036854775806 9223372036854775807");
    EXPECT_TRUE(Sequence::range(1, 0).empty());
    EXPECT_THROW(Sequence::range(INT64_MIN, INT64_MAX), LimitExceeded);
}

TEST(Sequence, HasAnEffectiveBooleanValue) {
    const std::pair<Sequence, bool> cases[] = {
        {{}, false},
        {Atomic::string(""), false},
        {Atomic::untyped("false"), true},
        {Atomic::integer(0), false},
        {Atomic::integer(-1), true},
        {Atomic::float64(NAN), false},
        {read_element("<a/>"), true},
    };
    for (const auto& [items, expected] : cases)
        EXPECT_EQ(effective_boolean_value(items), expected) << to_xml(items);
    EXPECT_EQ(code_raised_by([] { effective_boolean_value(Sequence::range(1, 2)); }), "FORG0006");
    EXPECT_EQ(code_raised_by([] { effective_boolean_value(make_ref<Array>()); }), "FORG0006");
}

TEST(Map, LeavesTheOriginalOfACopyAlone) {
    constexpr std::int64_t count = 2000;
    const Ref<Map> original = make_ref<Map>();
    for (std::int64_t key = 0; key < count; ++key)
        ASSERT_TRUE(original->put(Atomic::integer(key), Atomic::integer(key)));
    const Ref<Map> copy = original->copy();
    for (std::int64_t key = 0; key < count; key += 2) {
        copy->remove(Atomic::integer(key));
        ASSERT_FALSE(copy->put(Atomic::float64(static_cast<double>(key + 1)), {}));
    }
    EXPECT_EQ(copy->size(), 1000U);
    const auto entries = original->entries();
    ASSERT_EQ(entries.size(), 2000U);
    for (std::int64_t key = 0; key < count; ++key) {
        ASSERT_EQ(to_xml(entries[static_cast<std::size_t>(key)]->value), std::to_string(key));
        ASSERT_EQ(copy->find(Atomic::integer(key)) != nullptr, key % 2 == 1);
    }
}

TEST(Array, ChecksPositions) {
    const Array array({Sequence::range(1, 2)});
    EXPECT_EQ(to_xml(array.get(Atomic::integer(1))), "1 2");
    EXPECT_EQ(array.offset_of(Atomic::integer(2), true), 1U);
    for (const int position : {-1, 0, 2})
        EXPECT_EQ(code_raised_by([&] { array.get(Atomic::integer(position)); }), "FOAY0001");
}

TEST(Array, NestedTooDeeplyIsAnErrorToAtomize) {
    Sequence nested;
    for (int depth = 0; depth < 200'000; ++depth)
        nested = make_ref<Array>(std::vector{nested});
    EXPECT_THROW(atomize(nested), LimitExceeded);
}

}  // namespace
}  // namespace xq
