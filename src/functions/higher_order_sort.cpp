#include "functions/higher_order_sort.h"

#include <algorithm>
#include <numeric>

#include "xdm/atomic/compare.h"
#include "xdm/host.h"

namespace xq {
namespace {

// Item by item; a key comes before those that it begins.
bool precedes(const Sequence& left, const Sequence& right, const Collation& collation) {
    check_interrupts();
    auto other = right.begin();
    for (const Item& item : left) {
        if (other == right.end())
            return false;
        const Atomic& one = item.atomic();
        const Atomic& another = other->atomic();
        // Values of a type without order may still be equal.
        if (have_sort_order(one, another) || !same_value(one, another, collation)) {
            if (const int order = sort_order(one, another, collation))
                return order < 0;
        }
        ++other;
        check_interrupts();
    }
    return left.size() < right.size();
}

}  // namespace

std::vector<Sequence> sort_by_key(std::vector<Sequence> values, const Call& call) {
    const Collation& collation = call.collation(1);
    std::vector<Sequence> keys;
    keys.reserve(values.size());
    for (const Sequence& value : values)
        keys.push_back(call.has(2) ? call.invoke(call.function(2), value) : atomize(value));

    std::vector<std::size_t> order(values.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::size_t left, std::size_t right) {
        return precedes(keys[left], keys[right], collation);
    });

    std::vector<Sequence> sorted;
    sorted.reserve(values.size());
    for (const std::size_t index : order)
        sorted.push_back(std::move(values[index]));
    return sorted;
}

}  // namespace xq
