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
#include "xdm/host.h"

namespace xq {
namespace {

bool contains(const Scalar& whole, const Scalar& subquery) {
    check_stack();
    return &whole == &subquery ||
           (whole.has_subquery && std::ranges::any_of(whole.arguments, [&](const Scalar* part) {
                return contains(*part, subquery);
            }));
}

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
        if (const Scalar* passed_up = from_numbered_input(scalar))
            return joined_[&scalar] = passed_up;
        // The same subquery may be joined elsewhere too.
        Relation own = *scalar.subquery();
        own.range = algebra_.range(suggested_name(scalar) + "s");
        std::optional<Decorrelated> freed = decorrelate(algebra_, own);
        if (!freed || freed->links.empty() || !joins_.spend())
            return &scalar;

        freed->rows = for_wanted_keys(*freed);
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

    // An input that filters or sorts by the aggregate will join it in, and can pass it up.
    const Scalar* from_numbered_input(const Scalar& aggregate) {
        for (std::size_t place = 0; place < join_.inputs.size(); ++place) {
            const Relation& input = *join_.inputs[place];
            if (!input.as<relation::Window>() || reads_beyond(aggregate.reads, input.join()))
                continue;
            bool is_used = false;
            const auto search = [&](const Scalar* scalar) { is_used |= contains(*scalar, aggregate); };
            for_each_scalar(input, search);
            for_each_scalar(input.join(), search);
            if (!is_used)
                continue;
            join_.inputs[place] = algebra_.make(input);
            return algebra_.output(*join_.inputs[place], &aggregate);
        }
        return nullptr;
    }

    // Where an outer table has conditions of its own, only the groups of its remaining rows are computed. The
    // server can then find those by an index.
    Relation* for_wanted_keys(const Decorrelated& freed) const {
        Relation inner = freed.rows->join();
        for (Relation* table : selection_.join().inputs) {
            const auto is_of_table = [&](const Scalar* scalar) {
                return scalar->reads == Ranges{table->range};
            };
            Scalars tests;
            std::ranges::copy_if(selection_.join().conditions(), std::back_inserter(tests),
                                 [&](const Scalar* test) {
                                     return is_of_table(test) && !test->may_fail &&
                                            (!test->has_subquery || test->as<scalar::Exists>());
                                 });
            const std::size_t own = tests.size();
            for (const auto& [output, equality, outer] : freed.links) {
                if (is_of_table(outer) && !outer->has_subquery)
                    tests.push_back(algebra_.compare(freed.rows->outputs[output], equality, outer));
            }
            if (own > 0 && tests.size() > own && is_plain_table(*table) && !algebra_.is_for_shards)
                std::get<relation::Join>(inner.op).conditions.push_back(
                    algebra_.exists(algebra_.join({table}, tests)));
        }
        Relation narrowed = *freed.rows;
        narrowed.inputs = {algebra_.make(std::move(inner))};
        return algebra_.make(std::move(narrowed));
    }

    bool is_plain_table(const Relation& input) const {
        const Relation& join = selection_.join();
        const auto place = std::ranges::find(join.inputs, &input) - join.inputs.begin();
        return input.as<relation::Scan>() && input.range->view->table.is_local &&
               !input.range->view->table.needs_numbering && !join.as<relation::Join>()->sides[place].is_left;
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
