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
    left_joins.insert(inner.left_joins.begin(), inner.left_joins.end());
    for (const Scalar* condition : inner.conditions)
        require(condition);
}

// The scan's columns keep their own nullability, since all that reads them stands under this test.
const Scalar* Tuples::join_left(Algebra& algebra, Relation* scan, Scalars on) {
    if (!left_joins.contains(scan)) {
        left_joins[scan] = std::move(on);
        from.push_back(scan);
    }
    return algebra.make(scalar::Operation::is_not_null, algebra.type(SqlKind::boolean),
                        {algebra.key(*scan->range)[0]});
}

Relation* Tuples::joined(Algebra& algebra) const {
    relation::Join join = {{}, conditions};
    for (const Relation* input : from) {
        const auto left = left_joins.find(input);
        join.sides.push_back(left == left_joins.end() ? relation::Join::Side{}
                                                      : relation::Join::Side{true, left->second});
    }
    return algebra.make({std::move(join), nullptr, from});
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
    const auto joins_outer = [&](const auto& left) { return std::ranges::any_of(left.second, is_outer); };
    return std::ranges::any_of(from, is_outer) || std::ranges::any_of(left_joins, joins_outer) ||
           std::ranges::any_of(conditions, is_outer) ||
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
