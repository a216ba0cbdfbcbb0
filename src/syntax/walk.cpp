#include "syntax/walk.h"

#include <array>
#include <unordered_set>

namespace xq {

namespace {

std::vector<Body*> find_bodies(Module& module, bool only_reachable) {
    std::vector<Body*> bodies;
    std::unordered_set<const Body*> seen;
    const auto add = [&](Body& body) {
        if (body.expr && seen.insert(&body).second)
            bodies.push_back(&body);
    };
    const auto add_functions = [&](const std::vector<FunctionDeclaration*>& functions) {
        for (FunctionDeclaration* function : functions)
            add(function->body);
    };
    add(module.main);
    if (module.context_item)
        add(module.context_item->value);
    if (!only_reachable) {
        for (VariableDeclaration& global : module.globals)
            add(global.value);
        add_functions(module.functions);
    }

    std::size_t searched = 0;
    while (searched < bodies.size()) {
        for_each_expr(*bodies[searched++]->expr, [&](Expr& expr) {
            const Callee* callee = std::get_if<Callee>(&expr.detail);
            if (expr.kind == ExprKind::inline_function)
                add(expr.as<FunctionDeclaration*>()->body);
            else if (expr.kind == ExprKind::variable && variable_of(expr).is_global)
                add(module.globals[variable_of(expr).slot].value);
            else if (callee && callee->declared)
                add(callee->declared->body);
            else if (calls(expr, {"function-lookup"}))
                add_functions(module.unit_at(expr.location).visible_functions());
        });
    }
    return bodies;
}

}  // namespace

std::vector<Body*> all_bodies(Module& module) {
    return find_bodies(module, false);
}

std::vector<Body*> reachable_bodies(Module& module) {
    return find_bodies(module, true);
}

bool mentions(const Expr& expr, const Variable& variable) {
    return any_expr(expr, [&](const Expr& part) { return is_use_of(part, variable); });
}

bool has_free_locals(const Expr& expr) {
    std::unordered_set<const Variable*> bound;
    for_each_expr(expr,
                  [&](const Expr& part) { bound.insert(part.variables.begin(), part.variables.end()); });
    return any_expr(expr, [&](const Expr& part) {
        return part.kind == ExprKind::variable && !variable_of(part).is_global &&
               !bound.contains(&variable_of(part));
    });
}

bool calls(const Expr& expr, std::initializer_list<std::string_view> names) {
    if (expr.kind != ExprKind::call && expr.kind != ExprKind::function_ref)
        return false;
    const QName& name = expr.as<Callee>().name;
    return std::find(names.begin(), names.end(), name.local()) != names.end() && name.uri() == fn_namespace;
}

bool is_partial_application(const Expr& call) {
    return std::any_of(call.operands.begin(), call.operands.end(),
                       [](const Expr* argument) { return argument->kind == ExprKind::placeholder; });
}

bool is_constructor(const Expr& expr) {
    return expr.kind >= ExprKind::element && expr.kind <= ExprKind::namespace_node;
}

NodeKind constructed_kind(const Expr& constructor) {
    using enum NodeKind;
    constexpr std::array kinds = {element,       attribute, document, text, comment, processing_instruction,
                                  namespace_node};
    return kinds.at(static_cast<std::size_t>(constructor.kind) - static_cast<std::size_t>(ExprKind::element));
}

bool is_descendant_shorthand(const Expr& expr) {
    return expr.kind == ExprKind::step && expr.operands.size() == 1 &&
           expr.as<Step>().axis == Axis::descendant_or_self && !expr.as<Step>().test.kind;
}

bool has_blocking(std::span<Expr* const> clauses) {
    return std::any_of(clauses.begin(), clauses.end(), [](const Expr* clause) {
        return clause->kind == ExprKind::order_clause || clause->kind == ExprKind::group_clause ||
               clause->kind == ExprKind::count_clause;
    });
}

bool is_repeated(const Expr& parent, std::size_t operand) {
    if (parent.kind == ExprKind::flwor) {
        return std::any_of(parent.operands.begin(), parent.operands.begin() + static_cast<long>(operand),
                           [](const Expr* clause) {
                               return clause->kind == ExprKind::for_clause ||
                                      clause->kind == ExprKind::window_clause;
                           });
    }
    return has_own_focus(parent, operand) ||
           (operand > 0 && (parent.kind == ExprKind::some || parent.kind == ExprKind::every ||
                            parent.kind == ExprKind::window_clause));
}

}  // namespace xq
