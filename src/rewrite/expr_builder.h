// Makes the expressions that rewrites put into a bound module.
#pragma once

#include <memory>
#include <string_view>
#include <unordered_map>

#include "eval/evaluator.h"
#include "syntax/module.h"

namespace xq {

// All that it makes has the location of the expression being rewritten, where errors will point.
class ExprBuilder {
public:
    ExprBuilder(Module& module, const Expr& origin) : module_(module), location_(origin.location) {}

    Expr* make(ExprKind kind, std::vector<Expr*> operands = {}, Expr::Detail detail = {}) const;
    Expr* use(Variable& variable) const;
    Expr* literal(Atomic value) const;
    Expr* call(std::string_view function, std::vector<Expr*> arguments) const;  // of an fn: function
    Expr* compare(Expr* left, Comparison op, Expr* right) const;
    Expr* step(Expr* input, Axis axis, NodeTest test = {}) const;
    Expr* planned(std::shared_ptr<const Operator> op, std::vector<Expr*> operands = {}) const;

    Expr* for_clause(Variable& variable, Expr* domain, Variable* position = nullptr) const;
    Expr* let_clause(Variable& variable, Expr* value) const;
    Expr* count_clause(Variable& variable) const;
    Expr* where_clause(Expr* condition) const;
    Expr* flwor(std::vector<Expr*> clauses, Expr* result) const;  // just the result, without clauses

    Variable& variable(Body& body) const;  // a new one, without a name

private:
    Module& module_;
    Location location_;
};

using Renaming = std::unordered_map<const Variable*, Variable*>;

// A deep copy for use in the body. The variables that it binds are new, and are added to the renaming.
Expr* copy_expr(Module& module, Body& body, const Expr& expr, Renaming& renaming);
Variable& copy_variable(Module& module, Body& body, const Variable& variable);
std::size_t count_exprs(const Expr& expr);

inline bool is_empty_sequence(const Expr& expr) {
    return expr.kind == ExprKind::sequence && expr.operands.empty();
}

}  // namespace xq
