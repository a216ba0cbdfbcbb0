#include "rewrite/focus.h"

#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {
namespace {

bool is_focus_use(const Expr& expr) {
    return expr.kind >= ExprKind::context_item && expr.kind <= ExprKind::context_size;
}

bool uses(const Expr& expr, ExprKind kind) {
    check_stack();
    for (std::size_t index = 0; index < expr.operands.size(); ++index) {
        if (!has_own_focus(expr, index) && uses(expr[index], kind))
            return true;
    }
    return expr.kind == kind;
}

Expr* replace_focus(Module& module, Expr* expr, Variable* item, Variable* position, Variable* size) {
    check_stack();
    if (is_focus_use(*expr)) {
        Variable* variable = expr->kind == ExprKind::context_item   ? item
                             : expr->kind == ExprKind::context_size ? size
                                                                    : position;
        return variable ? ExprBuilder(module, *expr).use(*variable) : expr;
    }
    for (std::size_t index = 0; index < expr->operands.size(); ++index) {
        if (!has_own_focus(*expr, index))
            expr->operands[index] = replace_focus(module, expr->operands[index], item, position, size);
    }
    return expr;
}

bool is_surely_numeric(const Expr& expr) {
    return (expr.kind == ExprKind::literal && is_numeric(expr.as<Atomic>().type())) ||
           expr.kind == ExprKind::arithmetic || expr.kind == ExprKind::context_size;
}

bool chooses_among_values(const Expr& expr) {
    check_stack();
    if (expr.kind == ExprKind::switch_case)
        return chooses_among_values(*expr.operands.back());
    if (expr.kind != ExprKind::conditional && expr.kind != ExprKind::switch_on)
        return is_empty_sequence(expr) || (!may_construct(expr) && needs_no_sorting(expr));
    return std::all_of(expr.operands.begin() + 1, expr.operands.end(),
                       [](const Expr* branch) { return chooses_among_values(*branch); });
}

}  // namespace

bool uses_position(const Expr& expr) {
    return uses(expr, ExprKind::context_position) || uses_size(expr);
}

bool uses_size(const Expr& expr) {
    return uses(expr, ExprKind::context_size);
}

bool hides_focus(const Expr& expr) {
    return any_expr(expr, [](const Expr& part) {
        const bool is_callee = part.kind == ExprKind::call || part.kind == ExprKind::function_ref;
        const Builtin* builtin = is_callee ? part.as<Callee>().builtin : nullptr;
        return (builtin && builtin->has(Builtin::uses_focus)) || part.kind == ExprKind::function_ref;
    });
}

bool takes_first_item(const Expr& expr) {
    if (expr.kind == ExprKind::filter)
        return expr[1].kind == ExprKind::literal && expr[1].as<Atomic>().as_int64() == 1;
    return calls(expr, Twin::first_item);
}

bool is_positional(const Expr& predicate) {
    return !is_never_numeric(predicate) || uses_position(predicate) || hides_focus(predicate);
}

bool needs_no_sorting(const Expr& expr) {
    check_stack();
    if (expr.kind == ExprKind::coerce)
        return expr.as<SequenceType>().kind == ItemKind::atomic || needs_no_sorting(expr[0]);
    if (expr.kind == ExprKind::conditional || expr.kind == ExprKind::switch_on)
        return chooses_among_values(expr);
    if (expr.kind == ExprKind::flwor)
        return needs_no_sorting(*expr.operands.back());
    if (expr.kind == ExprKind::call && expr.as<Callee>().builtin && !is_partial_application(expr))
        return expr.as<Callee>().builtin->signature().result.kind == ItemKind::atomic;
    return is_constructor(expr) || expr.kind == ExprKind::literal || expr.kind == ExprKind::cast ||
           (expr.kind >= ExprKind::range && expr.kind <= ExprKind::logical_or);
}

bool can_take_position(const Expr& predicate) {
    return !hides_focus(predicate) && (is_never_numeric(predicate) || is_surely_numeric(predicate) ||
                                       predicate.kind == ExprKind::variable);
}

Expr* as_condition(Module& module, Body& body, Expr* predicate, Variable* item, Variable* position,
                   Variable* size) {
    const bool is_condition = is_never_numeric(*predicate);
    const bool is_number = is_surely_numeric(*predicate);
    const bool is_last = predicate->kind == ExprKind::context_size;
    Expr* test = replace_focus(module, predicate, item, position, size);
    if (is_condition)
        return test;
    const ExprBuilder build(module, *test);
    Expr* is_there = build.compare(build.use(*position), Comparison::eq, test);
    if (is_number)
        return is_last ? build.planned(std::make_shared<IsLast>(), {is_there}) : is_there;
    Renaming renaming;
    Expr* is_position =
        build.make(ExprKind::instance_of, {copy_expr(module, body, *test, renaming)}, one_number());
    return build.make(ExprKind::conditional,
                      {is_position, is_there, copy_expr(module, body, *test, renaming)});
}

Expr* with_context_item(Module& module, Expr* expr, Variable& item) {
    return replace_focus(module, expr, &item, nullptr, nullptr);
}

SequenceType one_number() {
    SequenceType type;
    type.kind = ItemKind::atomic;
    type.atomic = AtomicType::numeric;
    type.occurrence = Occurrence::exactly_one;
    return type;
}

}  // namespace xq
