#include "eval/dependence.h"

#include <unordered_set>

#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {
namespace {

void add_focus_inputs(const Expr& expr, Inputs& inputs) {
    check_stack();
    if (expr.kind == ExprKind::root && expr[0].kind == ExprKind::context_item) {
        inputs.root = true;
        return;
    }
    const Inputs own = own_focus_inputs(expr);
    inputs.item |= own.item;
    inputs.position |= own.position;
    for (std::size_t index = 0; index < expr.operands.size() && !has_own_focus(expr, index); ++index)
        add_focus_inputs(expr[index], inputs);
}

const FunctionDeclaration* declared_callee(const Expr& expr) {
    return expr.kind == ExprKind::call ? expr.as<Callee>().declared : nullptr;
}

// Leaves out what a declared function's body reads.
Operator::Reads direct_reads(const Expr& expr) {
    using enum Operator::Reads;
    switch (expr.kind) {
    case ExprKind::planned:
        return expr.as<std::shared_ptr<const Operator>>()->reads();
    case ExprKind::call:
        return declared_callee(expr) || is_repeatable(expr) ? operands : anything;
    case ExprKind::function_ref:
    case ExprKind::inline_function:
    case ExprKind::dynamic_call:
    case ExprKind::placeholder:
        return anything;
    default:
        const bool is_update = expr.kind >= ExprKind::copy_modify && expr.kind <= ExprKind::rename_node;
        return is_constructor(expr) || is_update ? anything : operands;
    }
}

}  // namespace

void Inputs::add(const Expr& expr) {
    std::unordered_set<const Variable*> known(variables.begin(), variables.end());
    for_each_expr(expr,
                  [&](const Expr& part) { known.insert(part.variables.begin(), part.variables.end()); });
    for_each_expr(expr, [&](const Expr& part) {
        if (part.kind == ExprKind::variable && !variable_of(part).is_global &&
            known.insert(&variable_of(part)).second)
            variables.push_back(&variable_of(part));
    });
    add_focus_inputs(expr, *this);
}

Inputs own_focus_inputs(const Expr& expr) {
    const Callee* callee = std::get_if<Callee>(&expr.detail);
    if (!callee || !callee->builtin)
        return {.item = expr.kind == ExprKind::context_item,
                .position = expr.kind == ExprKind::context_position || expr.kind == ExprKind::context_size};
    const std::size_t arity = expr.kind == ExprKind::call ? expr.operands.size() : callee->arity;
    return {.item = callee->builtin->reads_focus(arity),
            .position = callee->builtin->has(Builtin::uses_focus)};
}

Operator::Reads Purity::own_reads(const Expr& expr) {
    const FunctionDeclaration* function = declared_callee(expr);
    return function && !is_pure(*function) ? Operator::Reads::anything : direct_reads(expr);
}

Operator::Reads Purity::reads(const Expr& expr) {
    Operator::Reads most = Operator::Reads::operands;
    for_each_expr(expr, [&](const Expr& part) { most = std::max(most, own_reads(part)); });
    return most;
}

bool Purity::is_pure(const FunctionDeclaration& function) {
    if (const auto known = pure_functions_.find(&function); known != pure_functions_.end())
        return known->second;
    std::vector<const FunctionDeclaration*> waiting = {&function};
    std::unordered_set<const FunctionDeclaration*> reached = {&function};
    const auto is_impure = [&](const Expr& part) {
        if (const FunctionDeclaration* callee = declared_callee(part)) {
            if (const auto known = pure_functions_.find(callee); known != pure_functions_.end())
                return !known->second;
            if (reached.insert(callee).second)
                waiting.push_back(callee);
        }
        return direct_reads(part) != Operator::Reads::operands;
    };
    while (!waiting.empty()) {
        const Expr* body = waiting.back()->body.expr;
        waiting.pop_back();
        if (!body || any_expr(*body, is_impure))
            return pure_functions_[&function] = false;
    }
    for (const FunctionDeclaration* pure : reached)
        pure_functions_[pure] = true;
    return true;
}

}  // namespace xq
