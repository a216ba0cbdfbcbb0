// The evaluator's parts, one for each kind of expression, and the helpers that they share.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "eval/evaluator.h"
#include "syntax/walk.h"
#include "xdm/host.h"

namespace xq {

using Evaluation = Sequence(const Expr&, Frame&, const Focus&);
using Test = bool(const Expr&, Frame&, const Focus&);
using Iteration = std::unique_ptr<Iterator>(const Expr&, Frame&, const Focus&);

// evaluator.cpp: like evaluate() and, for a lazy expression, iterate(), but whether or not it is hoisted
Evaluation evaluate_anew;
Iteration iterate_anew;

// operators.cpp
Evaluation evaluate_sequence, evaluate_range, evaluate_arithmetic, evaluate_sign, evaluate_value_comparison,
    evaluate_node_comparison;
Test test_general_comparison;
Iteration iterate_sequence;

// steps.cpp
Evaluation evaluate_step;

// paths.cpp
Evaluation evaluate_root, evaluate_path, evaluate_set_operation, evaluate_simple_map;
Iteration iterate_simple_map;

// predicates.cpp
Evaluation evaluate_filter;
Iteration iterate_filter;

// flwor.cpp
Evaluation evaluate_flwor;
Iteration iterate_flwor;

// control.cpp
Evaluation evaluate_switch, evaluate_typeswitch, evaluate_try;
Test test_quantifier;

// casts.cpp
Evaluation evaluate_treat, evaluate_cast;
Test test_castable;

// calls.cpp
Evaluation evaluate_call;
Iteration iterate_declared_call;

// function_items.cpp
Evaluation evaluate_function_ref, evaluate_inline_function, evaluate_dynamic_call;

// lookup.cpp
Evaluation evaluate_lookup, evaluate_map, evaluate_array;

// constructors.cpp
Evaluation evaluate_node_constructor, evaluate_string_constructor;

// updates.cpp
Evaluation evaluate_copy_modify, evaluate_insert, evaluate_delete, evaluate_replace_node,
    evaluate_replace_value, evaluate_rename;

// Runs the work, and gives the place to an Error that has none yet.
template <class Work>
decltype(auto) located(const Location& place, Work&& work) {
    try {
        return work();
    } catch (Error& error) {
        if (!error.location)
            error.location = place;
        throw;
    }
}

// Whether iterate() does better for the expression than to compute it whole.
bool is_lazy(const Expr& expr);

// Reads an expression's items: through an iterator if it is lazy, and otherwise without allocating one.
class ItemSource {
public:
    ItemSource() = default;
    explicit ItemSource(Sequence items) : held_(std::move(items)) {}
    explicit ItemSource(std::unique_ptr<Iterator> items) : stream_(std::move(items)) {}
    ItemSource(const Expr& expr, Frame& frame, const Focus& focus);

    // May be called again after the end.
    std::optional<Item> next();
    void skip(std::size_t count);
    const Sequence& held() const { return held_; }  // empty for a stream
    std::size_t size() const { return held_.size(); }

private:
    std::unique_ptr<Iterator> stream_;
    Sequence held_;
    std::size_t taken_ = 0;
};

// The base of the iterators of lazy expressions.
class ExprIterator : public Iterator {
public:
    ExprIterator(const Expr& expr, Frame& frame, const Focus& focus)
        : expr_(expr), frame_(frame), focus_(focus) {}

    std::optional<Item> next() final {
        check_stack();
        return located(expr_.location, [&] { return advance(); });
    }

protected:
    virtual std::optional<Item> advance() = 0;

    const Expr& expr_;
    Frame& frame_;
    const Focus focus_;
};

// Atomizes to at most one value, or raises XPTY0004 about `what`, such as "operand of a cast".
std::optional<Atomic> evaluate_atomic(const Expr& expr, Frame& frame, const Focus& focus,
                                      std::string_view what);

// Checks the variable's declared type, if it has one.
void bind_variable(const Variable& variable, Sequence value, Frame& frame);

Comparison mirrored_comparison(Comparison comparison);  // a < b is b > a

Sequence cast_sequence(const Sequence& value, const CastTarget& target);
std::optional<AtomicType> list_member_type(const QName& list);  // of xs:NMTOKENS, xs:IDREFS or xs:ENTITIES

}  // namespace xq
