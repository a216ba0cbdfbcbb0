// Makes a join of a semi-join that ties a subquery to the rows around it, so that it can be unnested.
//
//     for each o: select from i where exists(j where j.key = i.k and c(j, o))
//         =  for each o: select from i, j where j.key = i.k and c(j, o)
//
// where the conditions leave one j at most. Otherwise a row of i would come once for each. The server does
// this by itself only where j reads nothing but i.
#include <algorithm>

#include "algebra/passes.h"
#include "algebra/properties.h"
#include "algebra/rewriting.h"

namespace xq {
namespace {

Relation* join_matches(const Relation& join, Algebra& algebra) {
    Relation copy = join;
    auto& [sides, conditions] = std::get<relation::Join>(copy.op);
    conditions.clear();
    for (const Scalar* condition : join.conditions()) {
        const Relation* inner = condition->as<scalar::Exists>() ? &condition->subquery()->join() : nullptr;
        if (!inner || !reads_beyond(condition->reads, join) || !reads_from(*condition, join) ||
            !has_one_row_at_most(*inner)) {
            conditions.push_back(condition);
            continue;
        }
        const relation::Join& matching = *inner->as<relation::Join>();
        copy.inputs.insert(copy.inputs.end(), inner->inputs.begin(), inner->inputs.end());
        sides.insert(sides.end(), matching.sides.begin(), matching.sides.end());
        conditions.insert(conditions.end(), matching.conditions.begin(), matching.conditions.end());
    }
    return copy.inputs == join.inputs ? nullptr : algebra.make(std::move(copy));
}

}  // namespace

Relation* join_unique_matches(Relation* statement, const PassContext& context) {
    return rewrite_bottom_up(context.algebra, statement, [&](const Relation& rows) {
        const bool may_apply =
            rows.as<relation::Join>() && !rows.reads.empty() && any_subquery(rows.conditions());
        return may_apply ? join_matches(rows, context.algebra) : nullptr;
    });
}

}  // namespace xq
