// Every expression of a module that runs in a frame of its own.
#pragma once

#include <span>
#include <vector>

#include "syntax/walk.h"

namespace xq::mediator {

struct BodyInScope {
    const Expr* expr;
    std::span<Variable* const> parameters = {};
};

// Unlike all_bodies(), it needs no names bound. Inline functions come last.
inline std::vector<BodyInScope> bodies_of(const Module& module) {
    std::vector<BodyInScope> bodies = {{module.main.expr}};
    if (module.context_item)
        bodies.push_back({module.context_item->value.expr});
    for (const VariableDeclaration& global : module.globals)
        bodies.push_back({global.value.expr});
    for (const FunctionDeclaration* function : module.functions)
        bodies.push_back({function->body.expr, function->parameters});
    std::erase_if(bodies, [](const BodyInScope& body) { return !body.expr; });

    std::size_t searched = 0;
    while (searched < bodies.size()) {
        for_each_expr(*bodies[searched++].expr, [&](const Expr& expr) {
            if (const auto* function = std::get_if<FunctionDeclaration*>(&expr.detail))
                bodies.push_back({(*function)->body.expr, (*function)->parameters});
        });
    }
    return bodies;
}

}  // namespace xq::mediator
