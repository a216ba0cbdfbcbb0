#include "algebra/algebra.h"

#include <algorithm>
#include <functional>

#include "algebra/properties.h"
#include "xdm/host.h"

namespace xq {

using scalar::Operation;

std::size_t Algebra::SameForm::operator()(const Scalar& scalar) const {
    std::size_t hash = scalar.op.index();
    const auto mix = [&]<class Part>(const Part& part) { hash = 31 * hash + std::hash<Part>()(part); };
    if (const auto* constant = scalar.as<scalar::Constant>())
        mix(constant->text);
    else if (const auto* parameter = scalar.as<scalar::Parameter>())
        mix(parameter->index);
    else if (const auto* host = scalar.as<scalar::HostValue>())
        mix(host->value);
    else if (const auto* output = scalar.as<scalar::Output>())
        mix(output->index);
    mix(scalar.range());
    mix(scalar.column());
    mix(scalar.subquery());
    for (const Scalar* argument : scalar.arguments)
        mix(argument);
    return hash;
}

bool Algebra::SameForm::operator()(const Scalar& left, const Scalar& right) const {
    return left.type == right.type && left.arguments == right.arguments && left.op == right.op;
}

// Equal scalars are one object, so that a statement computes and selects each once.
const Scalar* Algebra::make(Scalar::Op op, const SqlType* type, Scalars arguments) {
    Scalar scalar = {std::move(op), type, std::move(arguments)};
    if (const auto known = scalars_.find(scalar); known != scalars_.end())
        return &*known;
    derive(scalar);
    return &*scalars_.insert(std::move(scalar)).first;
}

Relation* Algebra::make(Relation rows) {
    check_interrupts();
    derive(rows);
    return &relations_.emplace_back(std::move(rows));
}

Range* Algebra::range(std::string name, BaseView* view) {
    return &ranges_.emplace_back(Range{std::move(name), view});
}

Relation* Algebra::scan(BaseView& view) {
    return make({relation::Scan{}, range(std::string(view.table.name.local()), &view)});
}

Relation* Algebra::join(std::vector<Relation*> inputs, Scalars conditions) {
    relation::Join join = {std::vector<relation::Join::Side>(inputs.size()), std::move(conditions)};
    return make({std::move(join), nullptr, std::move(inputs)});
}

Relation* Algebra::select(Relation::Op op, Relation* join, std::string name, Order order) {
    return make({std::move(op), range(std::move(name)), {join}, {}, std::move(order)});
}

const Scalar* Algebra::column(const Range& table, const Column& column) {
    return make(scalar::Column{&table, &column}, column.type);
}

Scalars Algebra::key(const Range& table) {
    Scalars parts;
    for (const Column* part : table.view->table.key)
        parts.push_back(column(table, *part));
    return parts;
}

const Scalar* Algebra::output(Relation& selection, const Scalar* definition) {
    const std::size_t index = std::ranges::find(selection.outputs, definition) - selection.outputs.begin();
    if (index == selection.outputs.size()) {
        selection.outputs.push_back(definition);
        derive(selection);
    }
    return output_at(selection, index);
}

const Scalar* Algebra::union_output(Relation& branches, const Scalars& definitions) {
    const auto is_there = [&](std::size_t index) {
        return std::ranges::equal(branches.inputs, definitions, {},
                                  [&](const Relation* branch) { return branch->outputs[index]; });
    };
    std::size_t index = 0;
    while (index < branches.inputs[0]->outputs.size() && !is_there(index))
        ++index;
    for (std::size_t branch = 0; branch < definitions.size(); ++branch) {
        if (Scalars& outputs = branches.inputs[branch]->outputs; index == outputs.size())
            outputs.push_back(definitions[branch]);
    }
    return output_at(branches, index);
}

const Scalar* Algebra::output_at(const Relation& rows, std::size_t index) {
    Scalars origins;
    if (rows.as<relation::Union>()) {
        for (const Relation* branch : rows.inputs)
            origins.push_back(branch->outputs[index]);
    } else {
        origins = {rows.outputs[index]};
    }
    const SqlType* own_type = origins[0]->type;
    return make(scalar::Output{rows.range, index, is_output_nullable(rows, index), std::move(origins)},
                own_type);
}

const Scalar* Algebra::exists(Relation* join) {
    if (join->inputs.empty())
        return all(join->conditions());
    return make(scalar::Exists{select(relation::Project{}, join, "")}, type(SqlKind::boolean));
}

const Scalar* Algebra::aggregate(Relation* join, const Scalar* computed, const Scalar* when_empty) {
    Relation* rows = make({relation::Aggregate{}, range(""), {join}, {computed}});
    return make(scalar::Subquery{rows}, computed->type, when_empty ? Scalars{when_empty} : Scalars{});
}

const Scalar* Algebra::literal(std::string_view text, const SqlType* type) {
    return make(scalar::Constant{std::string(text)}, type);
}

const Scalar* Algebra::call(std::string_view name, const SqlType* type, Scalars arguments) {
    return make(scalar::Call{name}, type, std::move(arguments));
}

const Scalar* Algebra::own_call(std::string_view name, const SqlType* type, Scalars arguments) {
    return make(scalar::Call{.name = name, .is_own = true}, type, std::move(arguments));
}

const Scalar* Algebra::fallible_call(std::string_view name, const SqlType* type, Scalars arguments) {
    return make(scalar::Call{name, scalar::Call::Nulls::at_will, true, true}, type, std::move(arguments));
}

const Scalar* Algebra::provided(const Scalar* test, const Scalar* value) {
    return test->is_truth(true) ? value : choose(fallible_call("xquery_require", test->type, {test}), value);
}

const Scalar* Algebra::compare(const Scalar* left, scalar::Compare how, const Scalar* right) {
    return make(how, type(SqlKind::boolean), {left, right});
}

const Scalar* Algebra::same_or_both_null(const Scalar* left, const Scalar* right) {
    return compare(left, {.nulls_are_equal = left->is_nullable && right->is_nullable}, right);
}

const Scalar* Algebra::cast(const Scalar* value, const SqlType* type) {
    const bool is_exact = !value->is_constant() || value->is_nullable;
    return value->type == type && is_exact ? value : make(Operation::cast, type, {value});
}

const Scalar* Algebra::by_code_point(const Scalar* text) {
    return text->is(Operation::by_code_point) ? text : make(Operation::by_code_point, text->type, {text});
}

const Scalar* Algebra::coalesce(const Scalar* value, const Scalar* otherwise) {
    return value->is_nullable ? make(Operation::coalesce, value->type, {value, otherwise}) : value;
}

const Scalar* Algebra::at_least_zero(const Scalar* number) {
    const auto* constant = number->as<scalar::Constant>();
    if (constant && constant->text && !constant->text->starts_with('-'))
        return number;
    return make(Operation::greatest, number->type, {number, this->number(0)});
}

const Scalar* Algebra::choose(const Scalar* condition, const Scalar* then, const Scalar* otherwise) {
    if (condition->is_truth(true))
        return then;
    return make(Operation::choice, then->type,
                otherwise ? Scalars{condition, then, otherwise} : Scalars{condition, then});
}

const Scalar* Algebra::connect(const Scalars& conditions, bool neutral) {
    const Operation connective = neutral ? Operation::conjunction : Operation::disjunction;
    Scalars parts;
    for (const Scalar* condition : conditions) {
        if (condition->is_truth(!neutral))
            return condition;
        for (const Scalar* part : condition->is(connective) ? condition->arguments : Scalars{condition}) {
            if (!part->is_truth(neutral) && std::ranges::find(parts, part) == parts.end())
                parts.push_back(part);
        }
    }
    if (parts.size() <= 1)
        return parts.empty() ? truth(neutral) : parts[0];
    return make(connective, type(SqlKind::boolean), std::move(parts));
}

const Scalar* Algebra::negate(const Scalar* condition) {
    if (condition->is_constant())
        return truth(!condition->is_truth(true));
    if (condition->is(Operation::is_not_null))
        return make(Operation::is_null, condition->type, condition->arguments);
    return make(condition->is_nullable ? Operation::is_not_true : Operation::negation, condition->type,
                {condition});
}

const Scalar* Algebra::is_true(const Scalar* condition) {
    return condition->is_nullable ? make(Operation::is_true, condition->type, {condition}) : condition;
}

const Scalar* Algebra::is_present(const Scalar* value) {
    if (!value->is_nullable)
        return truth(true);
    // IS NOT NULL would look into the fields of a composite.
    if (value->type->kind == SqlKind::composite)
        return equal(make(scalar::Call{"num_nulls", scalar::Call::Nulls::never}, type("int4"), {value}),
                     number(0));
    return make(Operation::is_not_null, type(SqlKind::boolean), {value});
}

}  // namespace xq
