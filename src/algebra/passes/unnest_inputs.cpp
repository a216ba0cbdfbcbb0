// Makes plain joins of dependent ones, so that an input runs once and not once for each outer row.
//
//     o join lateral F(i where i.k = o.k)  =  o join F_by_k(i) on k = o.k
//
// under the precondition of correlation.h. An aggregate must have keys already: without, it gives a row for
// an outer row that has no match, and the join would lose that.
#include "algebra/passes.h"
#include "algebra/passes/correlation.h"
#include "algebra/rewriting.h"

namespace xq {
namespace {

// The conditions that come up may go further up, when the selection above this join has its turn.
Relation* unnest_join(const Relation& join, Algebra& algebra) {
    std::optional<Relation> copy;
    Scalars lifted;
    for (std::size_t index = 0; index < join.inputs.size(); ++index) {
        const Relation& input = *join.inputs[index];
        if (join.as<relation::Join>()->sides[index].is_left ||
            (input.as<relation::Aggregate>() && input.keys()->empty()))
            continue;
        const std::optional<Decorrelated> freed = decorrelate(algebra, input);
        if (!freed)
            continue;
        (copy ? *copy : copy.emplace(join)).inputs[index] = freed->rows;
        for (const auto& [output, equality, outer] : freed->links)
            lifted.push_back(algebra.compare(algebra.output_at(*freed->rows, output), equality, outer));
        lifted.insert(lifted.end(), freed->outer_conditions.begin(), freed->outer_conditions.end());
    }
    if (!copy)
        return nullptr;
    Scalars& conditions = std::get<relation::Join>(copy->op).conditions;
    conditions.insert(conditions.begin(), lifted.begin(), lifted.end());
    return algebra.make(std::move(*copy));
}

}  // namespace

Relation* unnest_inputs(Relation* statement, const PassContext& context) {
    if (!context.unnests)
        return statement;
    return rewrite_bottom_up(context.algebra, statement, [&](const Relation& rows) {
        return rows.as<relation::Join>() ? unnest_join(rows, context.algebra) : nullptr;
    });
}

}  // namespace xq
