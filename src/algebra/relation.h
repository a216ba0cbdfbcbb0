// Relations: trees of relational operators.
//
// Each has the same outer shape, so that a pass handles only the kinds that it cares for. Joins and the
// operators that compute outputs take turns, as FROM and SELECT do: the input of a selection is a join, and
// the inputs of a join are not.
//
// A scalar may read any range that its relation's inputs provide, however deep it lies, unless an aggregate
// or a union hides it. The printer passes up what is read, so no operator lists the columns that it keeps.
#pragma once

#include "algebra/scalar.h"

namespace xq {

// Each comment gives the inputs.
namespace relation {

struct Scan {};  // of its range's view

struct Values {  // the outputs are its first row
    std::vector<Scalars> further_rows;
};

struct FunctionScan {};  // the outputs are the call of a set-returning function, and a RowNumber

struct SharedScan {  // the outputs are like those of the definition
    const Range* definition;
};

// Inputs... Of one input it is a filter, and of none, one empty row. An input that reads earlier ones makes
// it a dependent join. A semi-join or an anti-join is a condition with Exists, as in SQL.
struct Join {
    struct Side {
        bool is_left = false;  // a row of the earlier inputs that has no match is kept, with NULLs
        Scalars on = {};       // if it is
    };

    std::vector<Side> sides;  // for each input
    Scalars conditions;
};

// The selections, each of one join.
struct Project {};
struct Sort {};
struct Limit {  // the first rows in its order
    const Scalar* count;
};
struct Aggregate {
    Scalars keys;
};
struct Window {  // a RowNumber counts in its order
    Scalars partition;
};
struct Distinct {  // for each value of the keys the first row in its order, which starts with them; or any
                   // row
    Scalars keys;
};

struct Union {};  // projections..., whose outputs are its own. It keeps duplicates

// Definition, body. Only a statement as a whole may be one.
struct With {
    bool is_recursive = false;  // the definition is a union, whose last branch reads it
};

}  // namespace relation

struct Relation {
    using Op =
        std::variant<relation::Scan, relation::Values, relation::FunctionScan, relation::SharedScan,
                     relation::Join, relation::Project, relation::Sort, relation::Limit, relation::Aggregate,
                     relation::Window, relation::Distinct, relation::Union, relation::With>;

    template <class Kind>
    const Kind* as() const {
        return std::get_if<Kind>(&op);
    }
    bool is_selection() const { return !inputs.empty() && inputs[0]->as<relation::Join>(); }
    const Relation& join() const { return *inputs[0]; }  // of a selection
    const Scalars& conditions() const { return std::get<relation::Join>(op).conditions; }
    const Scalars* keys() const;  // those that it groups, partitions or drops duplicates by, if it does
    Scalars* keys();
    // Whether the relation above it may read that range.
    bool provides(const Range* wanted) const;
    bool inputs_provide(const Range* wanted) const;

    Op op;
    Range* range = nullptr;  // none for a join
    std::vector<Relation*> inputs = {};
    Scalars outputs = {};  // what it computes from its input; null for one that has been pruned
    Order order = {};

    // Derived, in properties.cpp.
    Ranges reads = {};  // the ranges outside it that it depends on
    bool may_fail = false;
    std::size_t size = 1;
};

// The relation's own scalars, as references that may be assigned to.
template <class SomeRelation, class Visit>
void for_each_scalar(SomeRelation& rows, const Visit& visit) {
    const auto visit_all = [&](auto& scalars) {
        for (auto& scalar : scalars) {
            if (scalar)
                visit(scalar);
        }
    };
    visit_all(rows.outputs);
    if (auto* join = std::get_if<relation::Join>(&rows.op)) {
        for (auto& side : join->sides)
            visit_all(side.on);
        visit_all(join->conditions);
    } else if (auto* values = std::get_if<relation::Values>(&rows.op)) {
        for (auto& row : values->further_rows)
            visit_all(row);
    } else if (auto* limit = std::get_if<relation::Limit>(&rows.op)) {
        visit(limit->count);
    } else if (auto* keys = rows.keys()) {
        visit_all(*keys);
    }
    for (auto& key : rows.order)
        visit(key.scalar);
}

// Whether it reads any range that the relation provides; and whether it reads any other.
bool reads_from(const Scalar& scalar, const Relation& rows);
bool reads_beyond(const Ranges& reads, const Relation& rows);

// A name for it as a column, after the column or function that it comes from.
std::string suggested_name(const Scalar& scalar);

}  // namespace xq
