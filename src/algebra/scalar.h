// Scalars: typed expression trees over the columns of relations.
//
// Algebra makes them, and equal ones are one object. A condition is any boolean scalar; NULL counts as false.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "catalog/base_view.h"
#include "xdm/atomic/compare.h"

namespace xq {

struct Relation;
struct Scalar;

// What columns belong to, as a range variable does in SQL. A pass may replace a relation by another with the
// same range, and wrap it to any depth, without touching the scalars that read it.
struct Range {
    std::string name;          // what its alias is made from
    BaseView* view = nullptr;  // of a scan
};

using Ranges = std::vector<const Range*>;
using Scalars = std::vector<const Scalar*>;

namespace scalar {

struct Constant {
    std::optional<std::string> text;  // as the type's input function reads it; none for NULL
    bool takes_type_from_use = false;
    bool operator==(const Constant&) const = default;
};

struct ConstantArray {  // its type is that of the members
    std::vector<std::string> texts;
    bool operator==(const ConstantArray&) const = default;
};

struct Parameter {  // of the plan
    std::size_t index;
    bool is_array;
    bool operator==(const Parameter&) const = default;
};

struct HostValue {  // from the current row of another statement
    const Scalar* value;
    bool operator==(const HostValue&) const = default;
};

struct Column {
    const Range* range;
    const xq::Column* column;
    bool operator==(const Column&) const = default;
};

struct Output {  // one of Relation::outputs
    const Range* range;
    std::size_t index;
    bool is_nullable;
    Scalars origins;  // what it was first computed as, in each branch of a union; for names and messages
    bool operator==(const Output&) const = default;
};

// The translator uses each only where it raises no error, since SQL may try it on any row.
enum class Operation : std::uint8_t {
    add,
    subtract,
    multiply,
    divide,
    modulo,
    minus,
    concatenate,
    like,
    matches,
    cast,           // to the scalar's type
    by_code_point,  // COLLATE "C"
    choice,         // condition, then, [else]
    coalesce,
    greatest,
    conjunction,
    disjunction,
    negation,
    is_null,
    is_not_null,
    is_true,
    is_not_true,
};

struct Compare {
    Comparison op = Comparison::eq;
    bool is_with_any = false;  // member of the array on the right
    bool nulls_are_equal = false;
    const SqlType* equality_of = nullptr;  // a type whose own operator it is
    bool is_hashed = false;                // the array is long, and is searched as a relation
    bool operator==(const Compare&) const = default;
};

struct Call {
    enum class Nulls : std::uint8_t { if_argument_is, never, at_will };

    std::string_view name;
    Nulls nulls = Nulls::if_argument_is;
    bool is_own = false;  // the extension's; otherwise pg_catalog's
    // Where XQuery raises an error, it gives NULL and counts a failure; see exec/island.h.
    bool may_fail = false;
    bool operator==(const Call&) const = default;
};

struct AggregateCall {  // [value], [filter]
    std::string_view name;
    bool is_distinct = false;
    bool has_filter = false;
    bool is_never_null = false;
    bool is_own = false;
    bool operator==(const AggregateCall&) const = default;
};

struct RowNumber {  // in a window
    bool operator==(const RowNumber&) const = default;
};

struct Exists {
    Relation* rows;
    bool operator==(const Exists&) const = default;
};

struct Subquery {    // [its value for no rows, if that is not NULL]
    Relation* rows;  // an aggregate without keys, of one output
    bool operator==(const Subquery&) const = default;
};

}  // namespace scalar

struct Scalar {
    using Op = std::variant<scalar::Constant, scalar::ConstantArray, scalar::Parameter, scalar::HostValue,
                            scalar::Column, scalar::Output, scalar::Operation, scalar::Compare, scalar::Call,
                            scalar::AggregateCall, scalar::RowNumber, scalar::Exists, scalar::Subquery>;

    template <class Kind>
    const Kind* as() const {
        return std::get_if<Kind>(&op);
    }
    bool is(scalar::Operation operation) const {
        return as<scalar::Operation>() && *as<scalar::Operation>() == operation;
    }
    bool is_constant() const { return as<scalar::Constant>() || as<scalar::ConstantArray>(); }
    bool is_constant(std::string_view text) const;
    bool is_truth(bool value) const;
    bool is_equality() const;    // of its two arguments
    bool is_row_number() const;  // the output of a window
    const Range* range() const;  // of a column or an output; otherwise null
    const Column* column() const;
    Relation* subquery() const;

    Op op;
    const SqlType* type;  // exact, except that SQL may read a constant as a narrower type
    Scalars arguments = {};

    // Derived, in properties.cpp.
    Ranges reads = {};  // the ranges outside it that it depends on
    bool is_nullable = false;
    bool may_fail = false;
    bool has_subquery = false;
    std::size_t size = 1;  // of its SQL, in nodes
};

struct SortKey {
    const Scalar* scalar = nullptr;
    bool descending = false;
    bool nulls_first = false;
    bool by_code_point = false;
};

using Order = std::vector<SortKey>;

bool any_subquery(const Scalars& scalars);
bool any_subquery(const Order& order);

}  // namespace xq
