#include "rewrite/inliner.h"

#include <unordered_set>

#include "analysis/content.h"
#include "analysis/domains.h"
#include "catalog/scans.h"
#include "eval/traits.h"
#include "rewrite/expr_builder.h"
#include "syntax/walk.h"

namespace xq {
namespace {

bool is_recursive(const FunctionDeclaration& function) {
    std::vector<const FunctionDeclaration*> pending = {&function};
    std::unordered_set<const FunctionDeclaration*> called;
    while (!pending.empty() && !called.contains(&function)) {
        const Expr* body = pending.back()->body.expr;
        pending.pop_back();
        if (!body)
            continue;
        for_each_expr(*body, [&](const Expr& expr) {
            const FunctionDeclaration* callee =
                expr.kind == ExprKind::call ? expr.as<Callee>().declared : nullptr;
            if (callee && called.insert(callee).second)
                pending.push_back(callee);
        });
    }
    return called.contains(&function);
}

// After atomizing. An item of unknown kind may be an array.
bool is_one_value(const Expr& expr, const ContentAnalysis& analysis) {
    check_stack();
    if (after_lets(expr))
        return is_one_value(*expr.operands.back(), analysis);
    if (expr.kind == ExprKind::coerce && is_one_value(expr[0], analysis))
        return true;
    const Content content = analysis.of(expr);
    return expr.kind == ExprKind::cast ||
           (expr.kind >= ExprKind::arithmetic && expr.kind <= ExprKind::unary_plus) ||
           (content.is_single && content.kinds != Content::anything);
}

class Inliner {
public:
    Inliner(Module& module, BudgetLog& budgets)
        : module_(module), room_(budgets, budget::inlining), budgets_(budgets) {
        for (const FunctionDeclaration* function : module.functions) {
            if (function->body.expr && !reads_focus(*function->body.expr) && !is_recursive(*function))
                inlinable_.insert(function);
        }
    }

    void visit(Expr*& expr, Body& body) {
        check_stack();
        if (expr->kind == ExprKind::call && inlinable_.contains(expr->as<Callee>().declared) &&
            !is_partial_application(*expr) && take_room(*expr->as<Callee>().declared)) {
            expr = expand(*expr, *expr->as<Callee>().declared, expr->operands, {}, body);
            visit(expr, body);
            return;
        }
        for (Expr*& operand : expr->operands)
            visit(operand, body);
        if (Expr* loop = twin_of(*expr).form >= Twin::mapping ? as_loop(*expr, body) : nullptr)
            expr = loop;
    }

private:
    bool take_room(const FunctionDeclaration& function) {
        return room_.has_room() && room_.spend(count_exprs(*function.body.expr));
    }

    // for-each(S, f)    =  for $i in S return f($i)
    // filter(S, f)      =  for $i in S where f($i) return $i
    // sort(S, (), f)    =  for $i in S stable order by f($i) return $i, where f gives one value at most
    Expr* as_loop(const Expr& call, Body& body) {
        const ExprBuilder build(module_, call);
        const bool sorts = calls(call, Twin::sorting);
        if (sorts && call.operands.size() > 1 && !is_empty_sequence(call[1]))
            return nullptr;
        Variable& item = build.variable(body);
        Expr* loop = build.for_clause(item, call.operands[0]);
        Expr* applied = sorts && call.operands.size() < 3
                            ? build.use(item)
                            : apply(*call.operands.back(), build.use(item), body);
        if (!applied || calls(call, Twin::mapping))
            return applied ? build.flwor({loop}, applied) : nullptr;
        if (!sorts) {
            const SequenceType& verdict = called_builtin(*build.call("true", {}))->signature().result;
            return build.flwor({loop, build.where_clause(build.make(ExprKind::coerce, {applied}, verdict))},
                               build.use(item));
        }
        Expr* key = build.make(ExprKind::order_key, {applied}, OrderOptions{});
        Expr* sorted = build.flwor({loop, build.make(ExprKind::order_clause, {key})}, build.use(item));
        ContentAnalysis content(budgets_);
        content.learn(*body.expr);
        content.learn(*sorted);
        return is_one_value(*applied, content) ? sorted : nullptr;
    }

    // Null unless the function is named or written in that very place.
    Expr* apply(const Expr& function, Expr* argument, Body& body) {
        Expr* result = nullptr;
        if (function.kind == ExprKind::function_ref && function.as<Callee>().arity == 1 &&
            !reads_focus(function)) {
            result = ExprBuilder(module_, function).make(ExprKind::call, {argument}, function.detail);
        } else if (function.kind == ExprKind::inline_function) {
            const FunctionDeclaration& inlined = *function.as<FunctionDeclaration*>();
            if (inlined.parameters.size() == 1 && !reads_focus(*inlined.body.expr) && take_room(inlined))
                result = expand(function, inlined, {argument}, function.operands, body);
        }
        if (result)
            visit(result, body);
        return result;
    }

    Expr* expand(const Expr& call, const FunctionDeclaration& function, const std::vector<Expr*>& arguments,
                 const std::vector<Expr*>& captured, Body& body) {
        const ExprBuilder build(module_, call);
        const auto converted = [&](Expr* value, const std::optional<SequenceType>& type) {
            const bool takes_all =
                !type || (type->kind == ItemKind::item && type->occurrence == Occurrence::zero_or_more);
            return takes_all ? value : build.make(ExprKind::coerce, {value}, *type);
        };
        Renaming renaming;
        for (std::size_t index = 0; index < captured.size(); ++index)
            renaming[function.captures[index]] = &variable_of(*captured[index]);
        std::vector<Expr*> clauses;
        for (std::size_t index = 0; index < arguments.size(); ++index) {
            Variable& parameter = copy_variable(module_, body, *function.parameters[index]);
            renaming[function.parameters[index]] = &parameter;
            clauses.push_back(build.let_clause(
                parameter, converted(arguments[index], std::exchange(parameter.type, std::nullopt))));
        }
        Expr* result = copy_expr(module_, body, *function.body.expr, renaming);
        return build.flwor(std::move(clauses), converted(result, function.result_type));
    }

    Module& module_;
    std::unordered_set<const FunctionDeclaration*> inlinable_;
    Allowance room_;
    BudgetLog& budgets_;
};

void replace_context_item(Module& module, Expr*& expr, const Expr& document) {
    check_stack();
    if (expr->kind == ExprKind::context_item ||
        (expr->kind == ExprKind::root && (*expr)[0].kind == ExprKind::context_item)) {
        expr = module.add_expr(document);
        return;
    }
    for (std::size_t index = 0; index < expr->operands.size(); ++index) {
        if (!has_own_focus(*expr, index))
            replace_context_item(module, expr->operands[index], document);
    }
}

}  // namespace

void inline_context_item(Module& module) {
    const std::optional<ContextItemDeclaration>& declared = module.context_item;
    if (!declared || declared->is_external || declared->type.kind != ItemKind::item)
        return;
    const Expr& value = *declared->value.expr;
    const auto* stored = operator_of<StoredScan>(value);
    if (stored ? !stored->document : !is_scan(value))
        return;
    replace_context_item(module, module.main.expr, value);
    bool is_still_read = reads_focus(*module.main.expr);
    for (VariableDeclaration& global : module.globals) {
        // A view's body has no focus.
        if (!global.value.expr || module.unit_at(global.value.expr->location).owner != 0)
            continue;
        replace_context_item(module, global.value.expr, value);
        is_still_read |= reads_focus(*global.value.expr);
    }
    // The evaluator would build the whole document first. Libraries may still check its type.
    if (!is_still_read && std::count_if(module.units.begin(), module.units.end(),
                                        [](const Unit& unit) { return unit.context_item.has_value(); }) == 1)
        module.context_item.reset();
}

void inline_functions(Module& module, BudgetLog& budgets) {
    Inliner inliner(module, budgets);
    for (Body* body : all_bodies(module))
        inliner.visit(body->expr, *body);
}

}  // namespace xq
