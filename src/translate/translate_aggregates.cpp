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

const Scalar* filter_of(Algebra& sql, const Selection& items) {
    return items.within && !items.rows.conditions.empty() ? sql.all(items.rows.conditions) : nullptr;
}

}  // namespace

// An aggregate over a regrouped variable is computed by its GROUP BY, if each member gives at most one item.
std::optional<Selection> Translator::select_for_aggregate(const Expr& argument, Atomized atomized) {
    const Expr& domain = first_domain(argument);
    const Binding* bound = domain.kind == ExprKind::variable ? binding(variable_of(domain)) : nullptr;
    if (bound && std::holds_alternative<Regrouped>(*bound)) {
        const Expr* outer = std::exchange(aggregated_in_place_, &domain);
        std::optional<Selection> selection = select(argument, atomized);
        aggregated_in_place_ = outer;
        if (selection && selection->within && reads_members_alone(*selection))
            return selection;
    }
    return select(argument, atomized);
}

MaybeValue Translator::aggregate(const Expr& call) {
    const bool counts = calls(call, Twin::count);
    const bool is_distinct = counts && calls(call[0], Twin::distinct_values) && call[0].operands.size() == 1;
    std::optional<Selection> items =
        select_for_aggregate(is_distinct ? call[0][0] : call[0], counts ? Atomized() : Flavor::typed);
    if (!items || !counts)
        return items ? total(call, std::move(*items)) : std::nullopt;

    const MaybeValue value = is_distinct ? atomize(call[0], *items, Flavor::typed) : std::nullopt;
    if (is_distinct && (!value || (value->is_text() && !uses_code_points(call))))
        return std::nullopt;
    if (!is_distinct || items->is_single())
        items->rows.require(presence(*items));
    const AggregateTwin twin =
        count_twin(sql_, value ? sql_.cast(value->sql, value->sql->type) : nullptr, filter_of(sql_, *items));
    const Scalar* count = items->is_single()
                              ? sql_.choose(sql_.all(items->rows.conditions),
                                            sql_.cast(sql_.number(1), twin.value.sql->type), sql_.number(0))
                              : over_items(call, *items, twin.value.sql, twin.when_empty);
    return count ? MaybeValue(twin.value.as(count)) : std::nullopt;
}

// Of sum, avg, min or max.
MaybeValue Translator::total(const Expr& call, Selection items) {
    const Twin function = twin_of(call);
    MaybeValue argument = atomize(call[0], items, Flavor::typed);
    argument = argument ? checked(as_number(sql_, *argument), call) : std::nullopt;
    if (!argument || (argument->is_text() && !uses_code_points(call)) || !is_allowed(call, *argument->sql))
        return std::nullopt;
    const Scalar* filter = filter_of(sql_, items);
    const std::optional<AggregateTwin> twin = aggregate_twin(sql_, function, *argument, filter);
    if (!twin || argument->sum_or_null)
        return no_twin(call);

    const bool has_zero = function.form == Twin::sum && call.operands.size() == 1;
    const Scalar* when_empty = has_zero ? twin->when_empty : nullptr;
    const Scalar* result = nullptr;
    if (items.is_single()) {
        result =
            sql_.choose(sql_.all(items.rows.conditions), sql_.cast(argument->sql, twin->value.sql->type));
        result = when_empty ? sql_.coalesce(result, when_empty) : result;
    } else if (function.form == Twin::extreme && is_floating(argument->type) && !sql_.is_for_shards) {
        result = over_items(call, items, signed_extreme_twin(sql_, function, *argument, filter));
        // Only the server's own can take its answer from an index.
        if (const Scalar* quick =
                result && result->reads.empty() ? over_items(call, items, twin->value.sql) : nullptr)
            result = sql_.choose(sql_.equal(quick, sql_.number(0)), result, quick);
    } else {
        result = over_items(call, items, twin->value.sql, when_empty);
    }
    if (!result)
        return std::nullopt;
    if (!has_zero || when_empty || !result->is_nullable)
        return twin->value.as(result);
    Value sum = twin->value.as(sql_.coalesce(result, sql_.number(0)));
    sum.sum_or_null = result;
    return sum;
}

const Scalar* Translator::over_items(const Expr& call, const Selection& items, const Scalar* computed,
                                     const Scalar* when_empty) {
    if (when_empty)
        computed = sql_.coalesce(computed, when_empty);
    if (items.within)
        return sql_.output(*items.within->groups, computed);
    Relation* rows = items.rows.joined(sql_);
    return is_of_outer_rows(*computed, *rows) ? no_twin(call) : sql_.aggregate(rows, computed, when_empty);
}

}  // namespace xq
