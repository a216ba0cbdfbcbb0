#include <algorithm>

#include "analysis/domains.h"
#include "eval/traits.h"
#include "syntax/walk.h"
#include "translate/translator.h"

namespace xq {
namespace {

// SQL would hand such an aggregate to the outer query.
bool is_of_outer_rows(const Scalar& call, const Relation& rows) {
    return !call.reads.empty() && !reads_from(call, rows);
}

bool reads_members_alone(const Selection& selection) {
    const auto is_member = [&](const Range* range) { return selection.within->members.contains(range); };
    const auto is_of_members = [&](const Scalar* scalar) {
        return std::all_of(scalar->reads.begin(), scalar->reads.end(), is_member);
    };
    const Value* value = std::get_if<Value>(&selection.item);
    const Field* field = std::get_if<Field>(&selection.item);
    const Stored* stored = std::get_if<Stored>(&selection.item);
    const Scalars& conditions = selection.rows.conditions;
    return selection.rows.from.empty() && (!value || is_of_members(value->sql)) &&
           (!field || is_member(field->table)) && (!stored || is_member(stored->rows->range)) &&
           std::all_of(conditions.begin(), conditions.end(), is_of_members);
}

}  // namespace

// An aggregate over a regrouped variable is computed by its GROUP BY, if each member gives at most one item.
std::optional<Selection> Translator::select_for_aggregate(const Expr& argument) {
    const Expr& domain = first_domain(argument);
    const Binding* bound = domain.kind == ExprKind::variable ? binding(variable_of(domain)) : nullptr;
    if (bound && std::holds_alternative<Regrouped>(*bound)) {
        const Expr* outer = std::exchange(aggregated_in_place_, &domain);
        std::optional<Selection> selection = select(argument);
        aggregated_in_place_ = outer;
        if (selection && selection->within && reads_members_alone(*selection))
            return selection;
    }
    return select(argument);
}

MaybeValue Translator::aggregate(const Expr& call) {
    const bool counts = calls(call, Twin::count);
    const bool is_distinct = counts && calls(call[0], Twin::distinct_values) && call[0].operands.size() == 1;
    std::optional<Selection> items = select_for_aggregate(is_distinct ? call[0][0] : call[0]);
    if (!items)
        return std::nullopt;
    MaybeValue argument;
    if (counts && !is_distinct) {
        items->rows.require(presence(*items));
    } else {
        argument = atomize(call[0], *items, Flavor::typed);
        if (!argument || (argument->is_text() && !uses_code_points(call)))
            return std::nullopt;
    }

    const Scalars& conditions = items->rows.conditions;
    const Scalar* filter = items->within && !conditions.empty() ? sql_.all(conditions) : nullptr;
    const std::optional<AggregateTwin> twin =
        counts ? count_twin(sql_, argument ? sql_.cast(argument->sql, argument->sql->type) : nullptr, filter)
               : aggregate_twin(sql_, twin_of(call), *argument, filter);
    if (!twin)
        return no_twin(call);
    const Scalar* computed =
        twin->when_empty ? sql_.coalesce(twin->value.sql, twin->when_empty) : twin->value.sql;
    if (items->within)
        return twin->value.as(sql_.output(*items->within->groups, computed));
    if (items->is_single() && counts && !is_distinct) {
        const SqlType* bigint = computed->type;
        return twin->value.as(
            sql_.choose(sql_.all(conditions), sql_.cast(sql_.number(1), bigint), sql_.number(0)));
    }
    Relation* rows = items->rows.joined(sql_);
    if (items->is_single() || is_of_outer_rows(*computed, *rows))
        return no_twin(call);
    return twin->value.as(sql_.aggregate(rows, computed, twin->when_empty));
}

}  // namespace xq
