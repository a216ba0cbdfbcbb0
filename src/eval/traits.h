// What the table of functions says of an expression.
#pragma once

#include "eval/builtin.h"
#include "syntax/ast.h"

namespace xq {

// Of a call with all its arguments; otherwise null, false and no twin.
const Builtin* called_builtin(const Expr& expr);
bool calls(const Expr& expr, Builtin::Flag flag);
Twin twin_of(const Expr& expr);
inline bool calls(const Expr& expr, Twin::Form form) {
    return twin_of(expr).form == form;
}

// Also of a reference to the function, or a partial application.
const Builtin* named_builtin(const Expr& expr);
bool may_climb(const Expr& expr);
// Whether its value may depend on the database, the clock or chance. Operands do not count. It need not be
// bound.
bool reads_outside(const Expr& expr);

// Of a call of a built-in function. A function that is passed in may do anything.
bool is_repeatable(const Expr& call);
// Whether two evaluations may give different nodes.
bool may_construct(const Expr& expr);

}  // namespace xq
