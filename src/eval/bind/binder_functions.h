// The binder's half that resolves function names.
#pragma once

#include <unordered_map>
#include <vector>

#include "syntax/module.h"

namespace xq {

class FunctionResolver {
public:
    // For the names in one unit. Refuses duplicate and external declarations.
    FunctionResolver(Module& module, const Unit& unit);

    // Takes a call or a function reference, before its operands are bound. It may become another kind.
    void resolve(Expr& expr);

private:
    FunctionDeclaration* find_declared(const QName& name, std::size_t arity) const;
    void resolve_builtin_call(Expr& call);
    void resolve_constructor(Expr& expr);
    Expr* add(ExprKind kind, Location place, std::vector<Expr*> operands = {}, Expr::Detail detail = {});
    Error unknown_function(const Callee& callee) const;
    std::string spelling_hint_for(const Callee& callee) const;

    Module& module_;
    const Unit& unit_;
    std::unordered_map<QName, std::vector<FunctionDeclaration*>, QNameHash> declared_;
};

}  // namespace xq
