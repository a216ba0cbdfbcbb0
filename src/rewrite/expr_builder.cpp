#include "rewrite/expr_builder.h"

#include "syntax/walk.h"

namespace xq {

Expr* ExprBuilder::make(ExprKind kind, std::vector<Expr*> operands, Expr::Detail detail) const {
    return module_.add_expr({kind, location_, std::move(operands), {}, std::move(detail)});
}

Expr* ExprBuilder::use(Variable& variable) const {
    return make(ExprKind::variable, {}, VariableUse{variable.name, &variable});
}

Expr* ExprBuilder::literal(Atomic value) const {
    return make(ExprKind::literal, {}, std::move(value));
}

Expr* ExprBuilder::call(std::string_view function, std::vector<Expr*> arguments) const {
    Callee callee;
    callee.name = QName(fn_namespace, "fn", function);
    callee.arity = static_cast<std::uint32_t>(arguments.size());
    callee.builtin = find_builtin(callee.name, callee.arity);
    return make(ExprKind::call, std::move(arguments), std::move(callee));
}

Expr* ExprBuilder::compare(Expr* left, Comparison op, Expr* right) const {
    return make(ExprKind::value_compare, {left, right}, op);
}

Expr* ExprBuilder::step(Expr* input, Axis axis, NodeTest test) const {
    return make(ExprKind::step, {input}, Step{axis, std::move(test)});
}

Expr* ExprBuilder::planned(std::shared_ptr<const Operator> op, std::vector<Expr*> operands) const {
    return make(ExprKind::planned, std::move(operands), std::move(op));
}

Expr* ExprBuilder::for_clause(Variable& variable, Expr* domain, Variable* position) const {
    Expr* clause = make(ExprKind::for_clause, {domain}, ForOptions{});
    clause->variables = {&variable};
    if (position)
        clause->variables.push_back(position);
    return clause;
}

Expr* ExprBuilder::let_clause(Variable& variable, Expr* value) const {
    Expr* clause = make(ExprKind::let_clause, {value});
    clause->variables = {&variable};
    return clause;
}

Expr* ExprBuilder::count_clause(Variable& variable) const {
    Expr* clause = make(ExprKind::count_clause);
    clause->variables = {&variable};
    return clause;
}

Expr* ExprBuilder::where_clause(Expr* condition) const {
    return make(ExprKind::where_clause, {condition});
}

Expr* ExprBuilder::flwor(std::vector<Expr*> clauses, Expr* result) const {
    if (clauses.empty())
        return result;
    clauses.push_back(result);
    return make(ExprKind::flwor, std::move(clauses));
}

Variable& ExprBuilder::variable(Body& body) const {
    Variable variable;
    variable.location = location_;
    return copy_variable(module_, body, variable);
}

Variable& copy_variable(Module& module, Body& body, const Variable& variable) {
    Variable& copy = *module.add_variable(variable);
    copy.slot = body.frame_size++;
    return copy;
}

Expr* copy_expr(Module& module, Body& body, const Expr& expr, Renaming& renaming) {
    check_stack();
    Expr* copy = module.add_expr(expr);
    for (Variable*& variable : copy->variables)
        variable = renaming.insert_or_assign(variable, &copy_variable(module, body, *variable)).first->second;
    for (Expr*& operand : copy->operands)
        operand = copy_expr(module, body, *operand, renaming);
    if (expr.kind == ExprKind::variable) {
        if (const auto renamed = renaming.find(&variable_of(expr)); renamed != renaming.end())
            copy->as<VariableUse>().variable = renamed->second;
    }
    return copy;
}

std::size_t count_exprs(const Expr& expr) {
    std::size_t count = 0;
    for_each_expr(expr, [&](const Expr&) { ++count; });
    return count;
}

}  // namespace xq
