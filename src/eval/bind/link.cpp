#include "eval/bind/link.h"

#include "eval/bind/binder.h"
#include "eval/predicates.h"

namespace xq {
namespace {

Variable& add_nameless_global(Module& module, std::optional<SequenceType> type, Location place, Body value) {
    Variable* variable = module.add_variable({{}, std::move(type), place});
    module.add_global({variable, false, value});
    return *variable;
}

// declare context item := c; e  ->  declare variable $c := c; $c ! e, for each global from `first` on
void apply_context_item(Module& module, const ContextItemDeclaration& declaration, std::size_t first) {
    const std::size_t end = module.globals.size();
    Variable& item = add_nameless_global(module, declaration.type, declaration.location, declaration.value);
    for (std::size_t slot = first; slot < end; ++slot) {
        Expr*& value = module.globals[slot].value.expr;
        if (value && reads_focus(*value)) {
            Expr* use =
                module.add_expr({ExprKind::variable, value->location, {}, {}, VariableUse{{}, &item}});
            value = module.add_expr({ExprKind::simple_map, value->location, {use, value}, {}, {}});
        }
    }
}

}  // namespace

Variable& link_query(Module& module, std::string name, std::string_view text,
                     std::span<const QName> supplied_variables, ModuleResolver* resolver) {
    const std::size_t global_count = module.globals.size();
    const std::size_t function_count = module.functions.size();
    Unit& unit = module.add_unit(std::move(name), text);
    Body body;
    try {
        body.expr = parse_main_module(module, unit, resolver);
        bind_units(module, unit, body, supplied_variables);
    } catch (...) {
        module.globals.resize(global_count);
        module.functions.resize(function_count);
        throw;
    }
    Variable& result = add_nameless_global(module, std::nullopt, body.expr->location, body);
    if (unit.context_item && unit.context_item->value.expr)
        apply_context_item(module, *unit.context_item, global_count);
    return result;
}

void check_library(Module& module, ModuleResolver* resolver) {
    parse_library(module, resolver);
    xq::bind(module, {});
}

}  // namespace xq
