// Looking through a bound syntax tree.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

#include "syntax/module.h"
#include "xdm/host.h"

namespace xq {

// Parents first. The body of an inline function is not among its operands.
template <class Tree, class Visit>
void for_each_expr(Tree& expr, const Visit& visit) {
    check_stack();
    visit(expr);
    for (Tree* operand : expr.operands)
        for_each_expr(*operand, visit);
}

template <class Test>
bool any_expr(const Expr& expr, const Test& test) {
    check_stack();
    return test(expr) || std::any_of(expr.operands.begin(), expr.operands.end(),
                                     [&](const Expr* operand) { return any_expr(*operand, test); });
}

// The main body, and those of variables, the context item, and declared and inline functions.
std::vector<Body*> all_bodies(Module& module);
// The same, without the variables and functions that nothing can get to from the main body.
std::vector<Body*> reachable_bodies(Module& module);

inline Variable& variable_of(const Expr& use) {
    return *use.as<VariableUse>().variable;
}

inline bool is_use_of(const Expr& expr, const Variable& variable) {
    return expr.kind == ExprKind::variable && &variable_of(expr) == &variable;
}

bool mentions(const Expr& expr, const Variable& variable);
// Whether it uses a variable that is neither global nor bound inside it.
bool has_free_locals(const Expr& expr);

// A call of, or a reference to, one of these fn: functions.
bool calls(const Expr& expr, std::initializer_list<std::string_view> names);
bool is_partial_application(const Expr& call);
bool is_constructor(const Expr& expr);  // of a node
NodeKind constructed_kind(const Expr& constructor);
bool is_descendant_shorthand(const Expr& expr);  // the step that "//" stands for
// Whether a clause looks at all the tuples of its FLWOR, so that the FLWOR cannot be cut in two before it.
bool has_blocking(std::span<Expr* const> clauses);
// Whether the operand may be evaluated more than once for one evaluation of its parent.
bool is_repeated(const Expr& parent, std::size_t operand);

}  // namespace xq
