// Computes a correlated aggregate for all outer rows at once.
//
//     select (select count(*) from i where i.k = o.k) from o
//         =  select coalesce(a.count, 0) from o left join (select k, count(*) from i group by k) a on a.k =
//         o.k
//
// under the precondition of correlation.h, with at least one such equality. An inner join would lose the rows
// for which there is nothing to count.
#include <algorithm>
#include <unordered_map>

#include "algebra/passes.h"
#include "algebra/passes/correlation.h"
#include "algebra/rewriting.h"

namespace xq {
namespace {

class AggregateJoiner {
public:
    AggregateJoiner(const PassContext& context, const Relation& selection)
        : algebra_(context.algebra),
          joins_(context.budgets, budget::joined_aggregates),
          selection_(selection),
          join_(selection.join()) {}

    Relation* run() {
        Relation result = selection_;
        const auto replace = [&](const Scalar*& scalar) { scalar = replace_parts(algebra_, scalar, rule_); };
        Scalars conditions = join_.conditions();
        for_each_scalar(result, replace);
        std::ranges::for_each(conditions, replace);
        if (joined_.empty())
            return nullptr;
        std::get<relation::Join>(join_.op).conditions = std::move(conditions);
        result.inputs = {algebra_.make(std::move(join_))};
        return algebra_.make(std::move(result));
    }

private:
    const Scalar* join_aggregate(const Scalar& scalar) {
        if (!scalar.as<scalar::Subquery>())
            return scalar.has_subquery ? nullptr : &scalar;
        if (const auto known = joined_.find(&scalar); known != joined_.end())
            return known->second;
        if (!reads_from(scalar, selection_.join()))
            return &scalar;
        // The same subquery may be joined elsewhere too.
        Relation own = *scalar.subquery();
        own.range = algebra_.range(suggested_name(scalar) + "s");
        const std::optional<Decorrelated> freed = decorrelate(algebra_, own);
        if (!freed || freed->links.empty() || !joins_.spend())
            return &scalar;

        Scalars on = freed->outer_conditions;
        for (const auto& [output, equality, outer] : freed->links)
            on.push_back(algebra_.compare(padded(*freed->rows, output), equality, outer));
        for (const Scalar*& condition : on)
            condition = replace_parts(algebra_, condition, rule_);
        join_.inputs.push_back(freed->rows);
        std::get<relation::Join>(join_.op).sides.push_back({true, std::move(on)});
        const Scalar* value = padded(*freed->rows, 0);
        return joined_[&scalar] =
                   scalar.arguments.empty() ? value : algebra_.coalesce(value, scalar.arguments[0]);
    }

    const Scalar* padded(const Relation& rows, std::size_t index) const {
        const Scalar* output = algebra_.output_at(rows, index);
        scalar::Output nullable = *output->as<scalar::Output>();
        nullable.is_nullable = true;
        return algebra_.make(std::move(nullable), output->type);
    }

    Algebra& algebra_;
    Allowance joins_;
    const Relation& selection_;
    Relation join_;
    const ScalarRule rule_ = [this](const Scalar& scalar) { return join_aggregate(scalar); };
    std::unordered_map<const Scalar*, const Scalar*> joined_;
};

bool has_subquery(const Relation& rows) {
    bool found = false;
    for_each_scalar(rows, [&](const Scalar* scalar) { found |= scalar->has_subquery; });
    return found;
}

}  // namespace

Relation* unnest_aggregates(Relation* statement, const PassContext& context) {
    if (!context.unnests)
        return statement;
    return rewrite_top_down(context.algebra, statement, [&](const Relation& rows) {
        const bool may_apply = rows.is_selection() && (has_subquery(rows) || has_subquery(rows.join()));
        return may_apply ? AggregateJoiner(context, rows).run() : nullptr;
    });
}

}  // namespace xq
