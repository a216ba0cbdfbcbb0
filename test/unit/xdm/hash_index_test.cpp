#include "xdm/hash_index.h"

#include <gtest/gtest.h>

namespace xq {
namespace {

TEST(HashIndex, FindsNothingWhileEmpty) {
    EXPECT_FALSE(HashIndex().find(0, [](std::size_t /*number*/) { return true; }));
}

// Three keys share each hash, so only the caller's test tells them apart.
TEST(HashIndex, KeepsNumbersThroughGrowthAndCollisions) {
    constexpr std::size_t count = 5000;
    HashIndex index;
    for (int round = 0; round < 2; ++round) {
        for (std::size_t key = 0; key < count; ++key)
            ASSERT_EQ(index.find_or_add(key / 3, [&](std::size_t number) { return number == key; }), key);
    }
    for (std::size_t key = 0; key < 2 * count; ++key) {
        const auto found = index.find(key / 3, [&](std::size_t number) { return number == key; });
        ASSERT_EQ(found, key < count ? std::optional(key) : std::nullopt);
    }
}

}  // namespace
}  // namespace xq
