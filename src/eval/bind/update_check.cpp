#include "eval/bind/update_check.h"

#include <fmt/core.h>

#include "syntax/walk.h"

namespace xq {
namespace {

// What makes an expression one or the other. With neither it is vacuous, like "()" and error().
struct Category {
    const Expr* update = nullptr;
    const Expr* value = nullptr;
};

Category classify(const Expr& expr);

void require_updating(const Expr& expr, std::string_view what) {
    if (classify(expr).value)
        throw Error("XUST0002", fmt::format("{} must be an updating expression", what))
            .with_hint("Use insert, delete, replace or rename, or () to change nothing.")
            .at(expr.location);
}

// The operands from this one on make up the expression's result.
std::size_t first_branch(const Expr& expr) {
    switch (expr.kind) {
    case ExprKind::sequence:
    case ExprKind::try_catch:
        return 0;
    case ExprKind::conditional:
    case ExprKind::switch_on:
    case ExprKind::typeswitch:
        return 1;
    default:
        return expr.operands.size() - 1;
    }
}

Category classify_branches(const Expr& expr) {
    Category all;
    for (std::size_t index = 0; index < expr.operands.size(); ++index) {
        if (index < first_branch(expr)) {
            require_simple(expr[index]);
            continue;
        }
        const Category branch = classify(expr[index]);
        all = {all.update ? all.update : branch.update, all.value ? all.value : branch.value};
        if (all.update && all.value)
            throw Error("XUST0001", "an expression cannot give both updates and a value")
                .with_hint("Put the updates after \"modify\" and the value after \"return\".")
                .at(all.value->location);
    }
    return all;
}

Category classify_copy_modify(const Expr& expr) {
    for (std::size_t index = 0; index < expr.operands.size(); ++index) {
        if (index + 2 == expr.operands.size())
            require_updating(expr[index], "the modify clause");
        else
            require_simple(expr[index]);
    }
    return {.value = &expr};
}

bool names_updating_function(const Expr& expr) {
    const Callee* callee = std::get_if<Callee>(&expr.detail);
    return callee && callee->declared && callee->declared->is_updating;
}

Category classify_operation(const Expr& expr) {
    for (const Expr* operand : expr.operands)
        require_simple(*operand);
    if (expr.kind == ExprKind::inline_function)
        check_updates(*expr.as<FunctionDeclaration*>());
    const bool is_call = expr.kind == ExprKind::call && !is_partial_application(expr);
    if (names_updating_function(expr) && !is_call)
        throw Error("XUST0001", "an updating function can only be called by its name").at(expr.location);
    if (names_updating_function(expr) ||
        (expr.kind >= ExprKind::insert_nodes && expr.kind <= ExprKind::rename_node))
        return {.update = &expr};
    return {.value = is_call && calls(expr, {"error"}) ? nullptr : &expr};
}

Category classify(const Expr& expr) {
    check_stack();
    switch (expr.kind) {
    case ExprKind::sequence:
    case ExprKind::flwor:
    case ExprKind::conditional:
    case ExprKind::switch_on:
    case ExprKind::switch_case:
    case ExprKind::typeswitch:
    case ExprKind::typeswitch_case:
    case ExprKind::try_catch:
    case ExprKind::catch_clause:
        return classify_branches(expr);
    case ExprKind::copy_modify:
        return classify_copy_modify(expr);
    default:
        return classify_operation(expr);
    }
}

}  // namespace

void require_simple(const Expr& expr) {
    if (const Expr* update = classify(expr).update)
        throw Error("XUST0001", "an updating expression is not allowed here")
            .with_detail("Queries write nothing: only a copy can be changed, in its modify clause.")
            .with_hint(
                "To change a stored document, write: UPDATE t SET doc = xquery('copy $d := . modify ... "
                "return $d', doc).")
            .at(update->location);
}

void check_updates(const FunctionDeclaration& function) {
    if (function.is_updating)
        require_updating(*function.body.expr, "the body of an updating function");
    else
        require_simple(*function.body.expr);
}

}  // namespace xq
