// Formulas: what SQL has no twin for, as a function that a statement has the evaluator call for each row.
//
//     xquery_evaluate(NULL::boolean, 'function($text) { matches($text, "^E") }', b.title)
//
// The name of each parameter, apart from a number, says what its SQL value stands for. It is one of these, or
// the local name of an atomic type.
#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "syntax/module.h"

namespace xq {

inline constexpr std::string_view formula_column = "column";    // a column's typed value
inline constexpr std::string_view formula_text = "text";        // its text, untyped
inline constexpr std::string_view formula_element = "element";  // an element with its content

// The type of each item of an expression after atomizing, where its syntax tells.
struct ItemType {
    AtomicType atomic = AtomicType::any_atomic;  // if it is not known
    bool may_be_many = true;
    bool may_be_node = true;
    bool may_be_of_column = false;  // and so take a string for its own type
};

// Gives that of the parts that come from outside the formula.
using KnownTypes = std::function<std::optional<ItemType>(const Expr&)>;
ItemType type_of_formula(const Expr& expr, const KnownTypes& known);

}  // namespace xq
