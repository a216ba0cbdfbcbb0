#include "exec/lookups/keyed_statement.h"

#include <algorithm>

#include "algebra/rewriting.h"
#include "exec/statement_sql.h"
#include "xdm/host.h"

namespace xq {
namespace {

bool is_the_key(const Scalar& scalar, const KeyedStatement::Key& key) {
    const auto* parameter = scalar.as<scalar::Parameter>();
    return parameter && std::ranges::count(key, parameter->index) > 0;
}

// Of "column = key"; otherwise null.
const Scalar* column_equal_to(const Scalar& condition, const KeyedStatement::Key& key) {
    const bool is_equality = condition.is_equality() && !condition.as<scalar::Compare>()->nulls_are_equal;
    for (std::size_t side = 0; is_equality && side < 2; ++side) {
        if (condition.arguments[side]->column() && is_the_key(*condition.arguments[1 - side], key))
            return condition.arguments[side];
    }
    return nullptr;
}

// Whether each of the join's rows comes from one whose column equals the key.
bool requires_key(const Relation& join, const KeyedStatement::Key& key) {
    check_stack();
    for (std::size_t index = 0; index < join.inputs.size(); ++index) {
        const Relation& input = *join.inputs[index];
        const bool always_has_a_row = input.as<relation::Aggregate>() && input.keys()->empty();
        if (input.is_selection() && !always_has_a_row && !join.as<relation::Join>()->sides[index].is_left &&
            requires_key(input.join(), key))
            return true;
    }
    return std::ranges::any_of(join.conditions(),
                               [&](const Scalar* condition) { return column_equal_to(*condition, key); });
}

Relation* replace_everywhere(Algebra& algebra, Relation* statement, const ScalarRule& rule) {
    return rewrite_bottom_up(algebra, statement,
                             [&](const Relation& rows) { return replace_parts(algebra, rows, rule); });
}

bool may_read_ahead(const Relation& statement) {
    bool is_local = true;
    for_each_relation(statement, [&](const Relation& rows) {
        is_local &= !rows.as<relation::Scan>() || rows.range->view->table.is_local;
    });
    return is_local && !statement.may_fail;
}

}  // namespace

bool are_spelled_alike(const SqlType& left, const SqlType& right, Database& database) {
    if (left.kind != right.kind)
        return false;
    // In other encodings, the text of a value that nobody asks for might not convert.
    return left.kind == SqlKind::integer ||
           (database.has_code_point_text() &&
            (left.kind == SqlKind::text || (&left == &right && left.equal_is_same_text)));
}

// Only what is compared can be a key. The SQL of any other parameter relies on its size, or on its not being
// 0.
const SqlType* KeyedStatement::type_of(const Key& key) const {
    const SqlType* type = plan_.parameters[key[0]].form.sql_type;
    const auto is_compared = [&](std::size_t index) {
        const Parameter& parameter = plan_.parameters[index];
        return (parameter.purpose == Parameter::Purpose::comparand ||
                parameter.purpose == Parameter::Purpose::native) &&
               parameter.form.count == Form::Count::one && parameter.form.sql_type == type;
    };
    return std::ranges::all_of(key, is_compared) && are_spelled_alike(*type, *type, plan_.algebra.database) &&
                   may_read_ahead(*for_one_key())
               ? type
               : nullptr;
}

// Null unless all that the statement does with the key is to ask whether one column equals it.
const Scalar* KeyedStatement::compared_column(const Key& key) const {
    const Scalar* column = nullptr;
    bool has_other_use = false;
    replace_everywhere(plan_.algebra, for_one_key(), [&](const Scalar& scalar) -> const Scalar* {
        const Scalar* equal = column_equal_to(scalar, key);
        has_other_use |= equal ? column && column->column() != equal->column() : is_the_key(scalar, key);
        column = equal ? equal : column;
        return equal ? &scalar : nullptr;
    });
    return has_other_use ? nullptr : column;
}

KeyedStatement::ForManyKeys KeyedStatement::plan_over(Relation* keys, const Scalar* value, const Key& key,
                                                      std::span<const Fit> fits) const {
    Algebra& algebra = plan_.algebra;
    const Scalar* typed = algebra.cast(value, plan_.parameters[key[0]].form.sql_type);
    Tuples rows = {.from = {keys},
                   .order = {{.scalar = value, .by_code_point = value->type->kind == SqlKind::text}},
                   .identity = {value}};
    rows.join(rows_);
    Scalars outputs = outputs_;
    outputs.push_back(value);
    Relation* statement =
        replace_everywhere(algebra, rows.sorted(algebra, std::move(outputs)),
                           [&](const Scalar& scalar) { return is_the_key(scalar, key) ? typed : nullptr; });

    ForManyKeys cheapest;
    BudgetLog untold;
    for (const bool unnests : {false, true}) {
        PrintedSql printed = statement_sql(statement, {algebra, {}, untold, unnests});
        if (printed.text.sql == cheapest.sql.text.sql)
            continue;
        BoundSql sql = {std::move(printed.text), {}};
        for (const Scalar* input : printed.inputs)
            sql.inputs.emplace_back(input->as<scalar::Parameter>()->index);
        const Estimate estimate =
            algebra.database.estimate(sql.text, parameter_arguments(sql, with_list(fits, {})));
        if (!unnests || estimate.cost < cheapest.estimate.cost)
            cheapest = {.sql = std::move(sql), .estimate = estimate};
    }
    cheapest.statement = algebra.database.prepare(cheapest.sql.text);
    cheapest.is_one_row = rows_.from.empty() && rows_.conditions.empty();
    return cheapest;
}

const KeyedStatement::ForManyKeys* KeyedStatement::for_list(const Key& key, std::span<const Fit> fits) {
    const auto [form, is_new] = for_lists_.try_emplace(key);
    if (const SqlType* type = is_new ? type_of(key) : nullptr) {
        Algebra& algebra = plan_.algebra;
        const Scalar* list = algebra.make(scalar::Parameter{plan_.parameters.size(), true}, type);
        const Scalar* number = algebra.make(scalar::RowNumber{}, algebra.type(SqlKind::integer));
        Relation* keys = algebra.make({relation::FunctionScan{},
                                       algebra.range("keys"),
                                       {},
                                       {algebra.call("unnest", type, {list}), number}});
        form->second = plan_over(keys, algebra.output_at(*keys, 0), key, fits);
    }
    return form->second ? &*form->second : nullptr;
}

const KeyedStatement::ForManyKeys* KeyedStatement::for_column(const Key& key, std::span<const Fit> fits) {
    const auto [form, is_new] = for_columns_.try_emplace(key);
    Algebra& algebra = plan_.algebra;
    const SqlType* type = is_new ? type_of(key) : nullptr;
    const Scalar* column = type ? compared_column(key) : nullptr;
    if (column && column->column()->collation.is_deterministic &&
        are_spelled_alike(*column->type, *type, algebra.database) &&
        ((rows_.from.empty() && rows_.conditions.empty()) || requires_key(*rows_.joined(algebra), key))) {
        Relation* scan = algebra.scan(*column->range()->view);
        const Scalar* value = algebra.column(*scan->range, *column->column());
        Tuples present = {.from = {scan}};
        present.require(algebra.is_present(value));
        Relation* keys = algebra.select(relation::Aggregate{{value}}, present.joined(algebra), "keys");
        form->second = plan_over(keys, algebra.output(*keys, value), key, fits);
    }
    return form->second ? &*form->second : nullptr;
}

std::vector<Fit> KeyedStatement::with_list(std::span<const Fit> fits, std::vector<std::string> list) const {
    std::vector<Fit> all(fits.begin(), fits.end());
    all.resize(plan_.parameters.size());
    all.push_back({{}, std::move(list)});
    return all;
}

}  // namespace xq
