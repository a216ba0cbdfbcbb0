#include "algebra/verifier.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "algebra/properties.h"
#include "xdm/host.h"

namespace xq {
namespace {

using scalar::Operation;

const Relation& result_of(const Relation& rows) {
    return rows.as<relation::With>() ? *rows.inputs[1] : rows;
}

// SQL converts among numbers, from dates to timestamps, and among the types that it reads as text.
bool are_comparable(const Scalar& left, const Scalar& right) {
    const auto family = [](const Scalar& side) {
        const SqlKind kind = side.type->kind;
        if (kind == SqlKind::date)
            return SqlKind::timestamp;
        return kind <= SqlKind::float64 ? SqlKind::integer : kind == SqlKind::other ? SqlKind::text : kind;
    };
    return family(left) == family(right);
}

class Verifier {
public:
    Verifier(const Ranges& hosts, std::string_view step) : hosts_(hosts), step_(step) {}

    void require(bool holds, std::string_view fault) const {
        if (!holds)
            throw MalformedPlan(fmt::format("malformed plan after {}: {}", step_, fault));
    }

    void check(const Relation& rows) {
        check_stack();
        Relation fresh = rows;
        derive(fresh);
        require(std::ranges::is_permutation(fresh.reads, rows.reads),
                "the properties of a relation are out of date");
        require(rows.range || rows.as<relation::Join>() || rows.as<relation::With>(),
                "a relation has no range");
        if (rows.as<relation::Union>())
            check_union(rows);
        else if (rows.as<relation::With>())
            check_with(rows);
        else if (rows.is_selection())
            check_selection(rows);
        else
            check_leaf(rows);
    }

private:
    void check_leaf(const Relation& rows) {
        require(rows.inputs.empty() && (rows.as<relation::Scan>() || !rows.outputs.empty()) &&
                    !rows.as<relation::Join>(),
                "joins and selections do not take turns");
        if (const auto* shared = rows.as<relation::SharedScan>())
            require(std::ranges::count(definitions_, shared->definition) > 0,
                    "a shared relation is not defined");
        else
            for_each_scalar(rows, [&](const Scalar* scalar) { check(*scalar, rows); });
    }

    void check_with(const Relation& rows) {
        require(scope_.empty() && rows.inputs.size() == 2, "WITH is not the whole of its statement");
        const bool is_recursive = rows.as<relation::With>()->is_recursive;
        require(!is_recursive || rows.inputs[0]->as<relation::Union>(), "a recursive definition is no union");
        if (!is_recursive)
            check(*rows.inputs[0]);
        definitions_.push_back(rows.inputs[0]->range);
        if (is_recursive)
            check(*rows.inputs[0]);
        check(*rows.inputs[1]);
    }

    void check_union(const Relation& rows) {
        const auto type_of = [](const Scalar* output) { return output ? output->type : nullptr; };
        for (const Relation* branch : rows.inputs) {
            require(branch->as<relation::Project>() &&
                        std::ranges::equal(branch->outputs, rows.inputs[0]->outputs, {}, type_of, type_of),
                    "the branches of a union differ");
            check(*branch);
        }
    }

    void check_selection(const Relation& rows) {
        const std::size_t outer = scope_.size();
        enter_join(rows.join());
        for_each_scalar(rows, [&](const Scalar* scalar) { check(*scalar, rows); });
        if (const auto* aggregate = rows.as<relation::Aggregate>()) {
            for (const Scalar* output : rows.outputs)
                require(!output || is_grouped(*output, aggregate->keys, rows), "an output is not grouped");
        }
        if (const auto* limit = rows.as<relation::Limit>()) {
            require(limit->count->type->kind == SqlKind::integer && limit->count->reads.empty(),
                    "a limit is not a fixed integer");
        }
        if (const auto* distinct = rows.as<relation::Distinct>(); distinct && !order_of(rows).empty()) {
            const auto start =
                std::span(rows.order).first(std::min(distinct->keys.size(), rows.order.size()));
            require(std::ranges::equal(distinct->keys, start, {}, {}, &SortKey::scalar),
                    "the order of DISTINCT ON does not start with its keys");
        }
        scope_.resize(outer);
    }

    // An input may read those before it.
    void enter_join(const Relation& join) {
        const auto& sides = join.as<relation::Join>()->sides;
        require(sides.size() == join.inputs.size() && (sides.empty() || !sides[0].is_left),
                "the sides of a join do not fit its inputs");
        std::set<const Range*> ranges;
        for (std::size_t index = 0; index < sides.size(); ++index) {
            check(*join.inputs[index]);
            require(ranges.insert(join.inputs[index]->range).second, "a range is joined twice");
            require(sides[index].is_left || sides[index].on.empty(),
                    "an inner join has conditions of its own");
            scope_.push_back({join.inputs[index], sides[index].is_left});
            check_conditions(sides[index].on, join);
        }
        check_conditions(join.conditions(), join);
    }

    void check_conditions(const Scalars& conditions, const Relation& join) {
        for (const Scalar* condition : conditions) {
            require(condition->type->kind == SqlKind::boolean, "a condition is not boolean");
            check(*condition, join);
        }
    }

    static bool is_grouped(const Scalar& scalar, const Scalars& keys, const Relation& rows) {
        check_stack();
        if (scalar.as<scalar::AggregateCall>() || std::ranges::count(keys, &scalar) > 0 ||
            !reads_from(scalar, rows.join()))
            return true;
        return !scalar.range() && !scalar.subquery() &&
               std::ranges::all_of(scalar.arguments,
                                   [&](const Scalar* part) { return is_grouped(*part, keys, rows); });
    }

    void check(const Scalar& scalar, const Relation& owner) {
        check_stack();
        check_interrupts();
        require(scalar.type != nullptr, "a scalar has no type");
        for (const Scalar* argument : scalar.arguments)
            check(*argument, owner);
        if (scalar.range())
            check_reference(scalar);
        else if (const Relation* rows = scalar.subquery())
            check(*rows);
        else if (scalar.as<scalar::Compare>())
            require(are_comparable(*scalar.arguments[0], *scalar.arguments[1]), "unlike types are compared");
        else if (scalar.as<scalar::AggregateCall>())
            require(owner.as<relation::Aggregate>(), "an aggregate call stands outside an aggregate");
        else if (scalar.as<scalar::RowNumber>())
            require(owner.as<relation::Window>() || owner.as<relation::FunctionScan>(),
                    "a row number stands outside a window");
        else if (const auto* operation = scalar.as<Operation>())
            check_operation(*operation, scalar);
    }

    void check_operation(Operation operation, const Scalar& scalar) const {
        const auto is_boolean = [](const Scalar* part) { return part->type->kind == SqlKind::boolean; };
        const auto is_alike = [&](const Scalar* part) { return are_comparable(*part, scalar); };
        const std::span<const Scalar* const> arguments = scalar.arguments;
        if (operation == Operation::choice)
            require(is_boolean(arguments[0]) && std::ranges::all_of(arguments.subspan(1), is_alike),
                    "the parts of a choice do not fit");
        else if (operation >= Operation::conjunction && operation <= Operation::negation)
            require(std::ranges::all_of(arguments, is_boolean), "a condition is not boolean");
        else if (operation == Operation::coalesce || operation == Operation::greatest)
            require(std::ranges::all_of(arguments, is_alike), "alternatives differ in type");
    }

    void check_reference(const Scalar& scalar) const {
        const auto input = std::find_if(scope_.rbegin(), scope_.rend(),
                                        [&](const Input& one) { return one.rows->provides(scalar.range()); });
        if (input == scope_.rend())
            return require(std::ranges::count(hosts_, scalar.range()) > 0,
                           "a range is read outside its scope");
        const auto* output = scalar.as<scalar::Output>();
        if (!output || input->rows->range != output->range)
            return;
        const Relation& rows = input->rows->as<relation::Union>() ? *input->rows->inputs[0] : *input->rows;
        require(output->index < rows.outputs.size() && rows.outputs[output->index] &&
                    rows.outputs[output->index]->type == scalar.type,
                "an output is read that is not computed");
        require(scalar.is_nullable || !input->is_left, "an output of a left join is taken never to be NULL");
    }

    struct Input {
        const Relation* rows = nullptr;
        bool is_left = false;
    };

    const Ranges& hosts_;
    std::string_view step_;
    std::vector<Input> scope_;
    Ranges definitions_;
};

}  // namespace

void verify(const Relation& statement, const Relation& before, std::string_view step) {
    Verifier verifier(before.reads, step);
    verifier.check(statement);
    verifier.require(std::ranges::equal(result_of(statement).outputs, result_of(before).outputs, {},
                                        &Scalar::type, &Scalar::type),
                     "the types of the statement have changed");
}

}  // namespace xq
