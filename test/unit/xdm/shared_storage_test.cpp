#include <gtest/gtest.h>

#include "xdm/array.h"
#include "xdm/map.h"

namespace xq {
namespace {

constexpr int steps = 1000;

TEST(SharedStorage, ASequenceThatOthersHoldSeldomMoves) {
    Sequence items = Atomic::integer(0);
    int moves = 0;
    for (int step = 0; step < steps; ++step) {
        const Sequence before = items;
        items.push_back(make_ref<Map>());
        moves += &before.front() != &items.front();
        EXPECT_EQ(before.size() + 1, items.size());
    }
    EXPECT_LT(moves, 25);
}

TEST(SharedStorage, AnArraySeldomMoves) {
    Ref<Array> array = make_ref<Array>();
    int moves = 0;
    for (int step = 0; step < steps; ++step) {
        const Ref<Array> before = std::exchange(array, array->with_appended(Atomic::integer(step)));
        moves += before->members().data() != array->members().data();
    }
    EXPECT_LT(moves, 25);
}

// A cycle would keep the witness after all else is gone.
TEST(SharedStorage, NeverHoldsItself) {
    const Ref<Map> witness = make_ref<Map>();
    {
        Sequence items = witness;
        Ref<Array> array = make_ref<Array>()->with_appended(witness);
        for (int step = 0; step < 12; ++step) {
            const Ref<Map> holder = make_ref<Map>();
            holder->put(Atomic::integer(1), items);
            items.push_back(holder);
            array = array->with_appended(array);
        }
    }
    EXPECT_FALSE(witness->is_shared());
}

}  // namespace
}  // namespace xq
