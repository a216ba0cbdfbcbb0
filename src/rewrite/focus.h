// How expressions depend on their focus, and predicates without one.
#pragma once

#include "eval/predicates.h"
#include "rewrite/expr_builder.h"

namespace xq {

// Marks its operand as "$position eq $size", where nothing else reads the position. SQL can then count from
// the end.
struct IsLast final : Operator {
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override {
        return xq::evaluate(expr[0], frame, focus);
    }
    Reads reads() const override { return Reads::operands; }
};

bool uses_position(const Expr& expr);  // or the size
bool uses_size(const Expr& expr);
// A function item may take the focus along, with no place in the tree that shows it.
bool hides_focus(const Expr& expr);

bool takes_first_item(const Expr& expr);  // of its first operand, as E[1] and head(E) do
bool is_positional(const Expr& predicate);
// Atomic values and new nodes stay in the order in which a path computes them.
bool needs_no_sorting(const Expr& expr);

// Whether as_condition() can do without evaluating anything costly twice.
bool can_take_position(const Expr& predicate);
// The predicate, changed in place to a condition on these variables; a number P is "$position eq P".
// Without a variable, that part of the focus is read as before.
Expr* as_condition(Module& module, Body& body, Expr* predicate, Variable* item, Variable* position,
                   Variable* size);
Expr* with_context_item(Module& module, Expr* expr, Variable& item);

SequenceType one_number();

}  // namespace xq
