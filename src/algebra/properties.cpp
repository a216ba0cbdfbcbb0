#include "algebra/properties.h"

#include <algorithm>

#include "xdm/host.h"

namespace xq {
namespace {

template <class Items, class Item>
bool holds(const Items& items, const Item& item) {
    return std::find(items.begin(), items.end(), item) != items.end();
}

void add_range(Ranges& ranges, const Range* range) {
    if (!holds(ranges, range))
        ranges.push_back(range);
}

bool is_any_nullable(std::span<const Scalar* const> scalars) {
    return std::ranges::any_of(scalars, &Scalar::is_nullable);
}

bool is_operation_nullable(scalar::Operation operation, const Scalars& arguments) {
    switch (operation) {
    case scalar::Operation::choice:
        return arguments.size() < 3 || is_any_nullable(std::span(arguments).subspan(1));
    case scalar::Operation::coalesce:
    case scalar::Operation::greatest:
        return std::ranges::all_of(arguments, &Scalar::is_nullable);
    default:
        return operation < scalar::Operation::is_null && is_any_nullable(arguments);
    }
}

bool is_nullable(const Scalar& scalar) {
    if (const auto* constant = scalar.as<scalar::Constant>())
        return !constant->text;
    if (const auto* host = scalar.as<scalar::HostValue>())
        return host->value->is_nullable;
    if (const Column* column = scalar.column())
        return column->is_nullable;
    if (const auto* output = scalar.as<scalar::Output>())
        return output->is_nullable;
    if (const auto* operation = scalar.as<scalar::Operation>())
        return is_operation_nullable(*operation, scalar.arguments);
    if (const auto* compare = scalar.as<scalar::Compare>(); compare && compare->nulls_are_equal)
        return false;
    if (const auto* call = scalar.as<scalar::Call>();
        call && call->nulls != scalar::Call::Nulls::if_argument_is)
        return call->nulls == scalar::Call::Nulls::at_will;
    if (const auto* call = scalar.as<scalar::AggregateCall>())
        return !call->is_never_null;
    return scalar.as<scalar::Subquery>() ? scalar.arguments.empty() : is_any_nullable(scalar.arguments);
}

// Whether rows that agree in these scalars, none of them NULL, are one row.
bool is_key(const Scalars& scalars, const Relation& rows) {
    const auto is_output = [&](const Scalar* definition) {
        return std::ranges::any_of(scalars, [&](const Scalar* scalar) {
            const auto* output = scalar->as<scalar::Output>();
            return output && output->range == rows.range && rows.outputs[output->index] == definition;
        });
    };
    if (rows.as<relation::Scan>()) {
        return std::ranges::all_of(rows.range->view->table.key, [&](const Column* column) {
            return std::ranges::count(scalars, column, &Scalar::column) > 0;
        });
    }
    if (const auto* aggregate = rows.as<relation::Aggregate>())
        return std::ranges::all_of(aggregate->keys, is_output);
    if (const auto* limit = rows.as<relation::Limit>())
        return limit->count->is_constant("1");
    const auto* window = rows.as<relation::Window>();
    return (window ? window->partition.empty() : rows.as<relation::FunctionScan>() != nullptr) &&
           std::ranges::any_of(scalars, &Scalar::is_row_number);
}

// Whether the conditions leave one row of the input, once those of the known ranges are fixed.
bool is_pinned(std::size_t place, const Relation& join, const Ranges& known) {
    const Relation& input = *join.inputs[place];
    const relation::Join::Side& joining = join.as<relation::Join>()->sides[place];
    const auto are_fixed = [&](const Ranges& ranges) {
        return std::ranges::all_of(
            ranges, [&](const Range* range) { return holds(known, range) || !join.provides(range); });
    };
    Scalars pinned;
    for (const Scalar* condition : joining.is_left ? joining.on : join.conditions()) {
        const bool pins = condition->is_equality() && !condition->as<scalar::Compare>()->nulls_are_equal;
        for (std::size_t side = 0; pins && side < 2; ++side) {
            if (condition->arguments[side]->range() == input.range &&
                are_fixed(condition->arguments[1 - side]->reads))
                pinned.push_back(condition->arguments[side]);
        }
    }
    return are_fixed(input.reads) && is_key(pinned, input);
}

bool are_all_pinned(const Relation& join, Ranges known) {
    for (bool grew = true; grew;) {
        grew = false;
        for (std::size_t place = 0; place < join.inputs.size(); ++place) {
            check_interrupts();
            if (!holds(known, join.inputs[place]->range) && is_pinned(place, join, known)) {
                known.push_back(join.inputs[place]->range);
                grew = true;
            }
        }
    }
    return std::ranges::all_of(join.inputs,
                               [&](const Relation* input) { return holds(known, input->range); });
}

}  // namespace

void derive(Scalar& scalar) {
    const Relation* rows = scalar.subquery();
    const auto* call = scalar.as<scalar::Call>();
    scalar.reads = rows ? rows->reads : scalar.range() ? Ranges{scalar.range()} : Ranges{};
    scalar.is_nullable = is_nullable(scalar);
    scalar.may_fail = rows ? rows->may_fail : call && call->may_fail;
    scalar.has_subquery = rows != nullptr;
    scalar.size = rows ? rows->size : 1;
    for (const Scalar* argument : scalar.arguments) {
        for (const Range* range : argument->reads)
            add_range(scalar.reads, range);
        scalar.may_fail |= argument->may_fail;
        scalar.has_subquery |= argument->has_subquery;
        scalar.size += argument->size;
    }
}

void derive(Relation& rows) {
    const auto* shared = rows.as<relation::SharedScan>();
    rows.reads = shared ? Ranges{shared->definition} : Ranges{};
    rows.may_fail = false;
    rows.size = 1;
    const auto add = [&](const auto& part) {
        for (const Range* range : part.reads) {
            if (!rows.inputs_provide(range))
                add_range(rows.reads, range);
        }
        rows.may_fail |= part.may_fail;
        rows.size += part.size;
    };
    for (const Relation* input : rows.inputs)
        add(*input);
    if (!shared)
        for_each_scalar(rows, [&](const Scalar* scalar) { add(*scalar); });
}

bool is_output_nullable(const Relation& rows, std::size_t index) {
    if (rows.as<relation::Union>()) {
        return std::ranges::any_of(
            rows.inputs, [&](const Relation* branch) { return is_output_nullable(*branch, index); });
    }
    const Scalar& definition = *rows.outputs[index];
    if (const auto* values = rows.as<relation::Values>()) {
        return definition.is_nullable || std::ranges::any_of(values->further_rows, [&](const Scalars& row) {
                   return row[index]->is_nullable;
               });
    }
    // A later round of a recursion may bring NULLs, and a function may give any.
    if (rows.as<relation::SharedScan>() || (rows.as<relation::FunctionScan>() && index == 0))
        return true;
    // A group is never empty.
    const auto* call = definition.as<scalar::AggregateCall>();
    if (call && !call->has_filter && !rows.keys()->empty())
        return !call->is_never_null && is_any_nullable(definition.arguments);
    return definition.is_nullable;
}

bool has_distinct_rows(const Relation& join, const Range& range) {
    return are_all_pinned(join, {&range});
}

bool has_one_row_at_most(const Relation& join) {
    return are_all_pinned(join, {});
}

bool is_lookup(const Relation& join, std::size_t place) {
    Ranges others;
    for (const Relation* input : join.inputs)
        others.push_back(input == join.inputs[place] ? nullptr : input->range);
    return join.as<relation::Join>()->sides[place].is_left && is_pinned(place, join, others);
}

const Order& order_of(const Relation& rows) {
    static const Order none;
    if (rows.as<relation::With>())
        return order_of(*rows.inputs[1]);
    return rows.as<relation::Window>() ? none : rows.order;
}

}  // namespace xq
