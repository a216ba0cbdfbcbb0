#include "translate/tuples.h"

#include <algorithm>
#include <set>

#include "xdm/host.h"

namespace xq {

Tuples Tuples::of_table(Algebra& algebra, BaseView& view) {
    Tuples rows = {.from = {algebra.scan(view)}};
    rows.order_by_key(algebra, *rows.from[0]->range);
    return rows;
}

void Tuples::join(const Tuples& inner) {
    from.insert(from.end(), inner.from.begin(), inner.from.end());
    order.insert(order.end(), inner.order.begin(), inner.order.end());
    identity.insert(identity.end(), inner.identity.begin(), inner.identity.end());
    for (const Scalar* condition : inner.conditions)
        require(condition);
}

void Tuples::require(const Scalar* condition) {
    check_stack();
    if (condition->is(scalar::Operation::conjunction)) {
        for (const Scalar* conjunct : condition->arguments)
            require(conjunct);
    } else if (!condition->is_truth(true) && std::ranges::find(conditions, condition) == conditions.end()) {
        conditions.push_back(condition);
    }
}

void Tuples::order_by_key(Algebra& algebra, const Range& table) {
    identity = algebra.key(table);
    order.clear();
    for (const Scalar* part : identity)
        order.push_back({part});
}

bool Tuples::contains(const Range* range) const {
    return std::ranges::any_of(from, [&](const Relation* input) { return input->provides(range); });
}

bool Tuples::reads_outer_rows() const {
    const auto is_outer = [&](const auto* part) {
        return !std::ranges::all_of(part->reads, [&](const Range* range) { return contains(range); });
    };
    return std::ranges::any_of(from, is_outer) || std::ranges::any_of(conditions, is_outer) ||
           std::ranges::any_of(order, is_outer, &SortKey::scalar);
}

Relation* Tuples::sorted(Algebra& algebra, Scalars outputs) const {
    return algebra.make(
        {relation::Sort{}, algebra.range(""), {joined(algebra)}, std::move(outputs), deciding_order()});
}

Order Tuples::deciding_order() const {
    std::set<const Scalar*> missing(identity.begin(), identity.end());
    Order keys;
    for (auto key = order.begin(); key != order.end() && !missing.empty(); ++key) {
        missing.erase(key->scalar);
        keys.push_back(*key);
    }
    return keys;
}

}  // namespace xq
