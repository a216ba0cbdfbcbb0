#include "eval/traits.h"

#include "syntax/walk.h"

namespace xq {

const Builtin* named_builtin(const Expr& expr) {
    const Callee* callee = std::get_if<Callee>(&expr.detail);
    return callee ? callee->builtin : nullptr;
}

const Builtin* called_builtin(const Expr& expr) {
    return expr.kind == ExprKind::call && !is_partial_application(expr) ? expr.as<Callee>().builtin : nullptr;
}

bool calls(const Expr& expr, Builtin::Flag flag) {
    const Builtin* builtin = called_builtin(expr);
    return builtin && builtin->has(flag);
}

Twin twin_of(const Expr& expr) {
    const Builtin* builtin = called_builtin(expr);
    return builtin ? builtin->twin : Twin();
}

bool may_climb(const Expr& expr) {
    const Builtin* builtin = named_builtin(expr);
    return builtin && builtin->has(Builtin::climbs);
}

bool reads_outside(const Expr& expr) {
    const Callee* callee = std::get_if<Callee>(&expr.detail);
    if (!callee || callee->is_papers_document)
        return callee != nullptr;
    const bool has_seed =
        expr.kind == ExprKind::call && expr.operands.size() == 1 && expr[0].kind == ExprKind::literal;
    const auto does = [&](const Builtin* row) {
        return !row->has(Builtin::reads_only_arguments) && !(has_seed && row->has(Builtin::seeded));
    };
    return callee->builtin ? does(callee->builtin) : std::ranges::any_of(find_builtins(callee->name), does);
}

bool is_repeatable(const Expr& call) {
    const Builtin& builtin = *call.as<Callee>().builtin;
    for (std::size_t index = 0; index < call.operands.size(); ++index) {
        if (builtin.signature().parameter(index).kind == ItemKind::function)
            return false;
    }
    return builtin.has(Builtin::repeatable);
}

bool may_construct(const Expr& expr) {
    return any_expr(expr, [](const Expr& part) {
        return is_constructor(part) || part.kind == ExprKind::copy_modify ||
               part.kind == ExprKind::dynamic_call || part.kind == ExprKind::inline_function ||
               part.kind == ExprKind::function_ref ||
               (part.kind == ExprKind::call && !(named_builtin(part) && is_repeatable(part)));
    });
}

}  // namespace xq
