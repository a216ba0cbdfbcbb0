// Numbers only the rows that a bound on their position lets through, which SQL finds without sorting them
// all.
//
//     number(r) where position <= n    =  number(first n of r) where position <= n
//     number(r) where position = 1     =  first 1 of r
//     number_by_k(r) where position = 1  =  distinct on k, of r in order
//
// where n is known before any row is read. LIMIT cannot count within each k, so number_by_k with another
// bound stays as it is.
#include <algorithm>

#include "algebra/passes.h"
#include "algebra/rewriting.h"

namespace xq {
namespace {

bool is_upper_bound(const Scalar& condition, const Relation& window) {
    const auto* compare = condition.as<scalar::Compare>();
    if (!compare || compare->is_with_any ||
        (compare->op != Comparison::eq && compare->op != Comparison::lt && compare->op != Comparison::le))
        return false;
    const Scalar& position = *condition.arguments[0];
    const Scalar& bound = *condition.arguments[1];
    return position.is_row_number() && position.range() == window.range &&
           bound.type->kind == SqlKind::integer && (bound.is_constant() || bound.as<scalar::Parameter>());
}

Relation* first_rows(const Relation& window, Algebra& algebra) {
    Relation first = window;
    for (const Scalar*& output : first.outputs) {
        if (output && output->as<scalar::RowNumber>())
            output = algebra.cast(algebra.number(1), output->type);
    }
    const Scalars& partition = *window.keys();
    first.op =
        partition.empty() ? Relation::Op(relation::Limit{algebra.number(1)}) : relation::Distinct{partition};
    // One index can serve both only if they run the same way.
    const bool descends = !window.order.empty() && window.order[0].descending;
    for (auto key = partition.rbegin(); key != partition.rend(); ++key)
        first.order.insert(first.order.begin(), {*key, descends, descends});
    return algebra.make(std::move(first));
}

Relation* over_first_rows(const Relation& window, const Scalar* count, Algebra& algebra) {
    Relation limited = window;
    limited.inputs = {algebra.join({algebra.select(relation::Limit{algebra.at_least_zero(count)},
                                                   window.inputs[0], window.range->name, window.order)})};
    return algebra.make(std::move(limited));
}

Relation* limit_inputs(const Relation& join, Algebra& algebra) {
    Relation copy = join;
    auto& [sides, conditions] = std::get<relation::Join>(copy.op);
    for (std::size_t index = 0; index < join.inputs.size(); ++index) {
        const Relation& window = *join.inputs[index];
        if (!window.as<relation::Window>() || sides[index].is_left)
            continue;
        const auto bound = std::ranges::find_if(
            conditions, [&](const Scalar* test) { return is_upper_bound(*test, window); });
        if (bound == conditions.end())
            continue;
        const Scalar* count = (*bound)->arguments[1];
        if (count->is_constant("1") && (*bound)->as<scalar::Compare>()->op != Comparison::lt) {
            copy.inputs[index] = first_rows(window, algebra);
            conditions.erase(bound);
        } else if (window.keys()->empty()) {
            copy.inputs[index] = over_first_rows(window, count, algebra);
        }
    }
    return copy.inputs == join.inputs ? nullptr : algebra.make(std::move(copy));
}

}  // namespace

Relation* limit_numbered_rows(Relation* statement, const PassContext& context) {
    const auto is_window = [](const Relation* input) { return input->as<relation::Window>() != nullptr; };
    return rewrite_bottom_up(context.algebra, statement, [&](const Relation& rows) {
        const bool may_apply = rows.as<relation::Join>() && std::ranges::any_of(rows.inputs, is_window);
        return may_apply ? limit_inputs(rows, context.algebra) : nullptr;
    });
}

}  // namespace xq
