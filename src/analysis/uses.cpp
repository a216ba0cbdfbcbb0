#include "analysis/uses.h"

#include "eval/builtin.h"
#include "eval/predicates.h"
#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {
namespace {

Use argument_use(const Expr& call, std::size_t index) {
    if (is_partial_application(call))
        return Use::nodes;
    if (const FunctionDeclaration* declared = call.as<Callee>().declared)
        return conversion_use(declared->parameters[index]->type.value_or(SequenceType{}));
    const Builtin* builtin = called_builtin(call);
    if (builtin->has(Builtin::counts_items))
        return Use::existence;
    if (builtin->has(Builtin::tests_truth))
        return Use::truth;
    if (builtin->has(Builtin::reads_string) || builtin->has(Builtin::atomizes))
        return builtin->has(Builtin::atomizes) ? Use::typed : Use::text;
    const Use converted = conversion_use(builtin->signature().parameter(index));
    if (converted == Use::nodes &&
        (builtin->has(Builtin::reads_name) || builtin->has(Builtin::reads_content)))
        return Use::copy;
    return converted == Use::typed && builtin->has(Builtin::text_of_nodes) ? Use::text : converted;
}

}  // namespace

Use conversion_use(const SequenceType& type) {
    if (type.kind != ItemKind::atomic)
        return Use::nodes;
    return type.atomic == AtomicType::string ? Use::text : Use::typed;
}

bool passes_on(const Expr& parent, std::size_t index) {
    switch (parent.kind) {
    case ExprKind::sequence:
    case ExprKind::try_catch:
    case ExprKind::catch_clause:
    case ExprKind::typeswitch_case:
        return true;
    case ExprKind::conditional:
    case ExprKind::simple_map:
    case ExprKind::switch_on:
    case ExprKind::typeswitch:
        return index > 0;
    case ExprKind::switch_case:
        return index + 1 == parent.operands.size();
    case ExprKind::call:
        return calls(parent, Builtin::passes_items) && !may_climb(parent) &&
               called_builtin(parent)->signature().parameter(index).kind == ItemKind::item;
    default:
        return false;
    }
}

Use operand_use(const Expr& parent, std::size_t index, Use use) {
    if (passes_on(parent, index))
        return use == Use::truth ? Use::nodes : use;
    switch (parent.kind) {
    case ExprKind::step:
    case ExprKind::filter:
        return index == 0 ? Use::nodes : is_never_numeric(parent[index]) ? Use::truth : Use::copy;
    case ExprKind::some:
    case ExprKind::every:
    case ExprKind::window_clause:
        return index == 0 ? Use::nodes : Use::truth;
    case ExprKind::lookup:
        return index == 0 ? Use::nodes : Use::typed;
    case ExprKind::map:
        return index % 2 == 0 ? Use::typed : Use::nodes;
    case ExprKind::conditional:
    case ExprKind::where_clause:
    case ExprKind::logical_and:
    case ExprKind::logical_or:
        return Use::truth;
    case ExprKind::range:
    case ExprKind::arithmetic:
    case ExprKind::unary_minus:
    case ExprKind::unary_plus:
    case ExprKind::value_compare:
    case ExprKind::general_compare:
    case ExprKind::order_key:
    case ExprKind::switch_on:
    case ExprKind::switch_case:
        return Use::typed;
    case ExprKind::cast:
    case ExprKind::castable: {
        const std::optional<AtomicType> target = parent.as<CastTarget>().type;
        return !target ? Use::nodes : is_string_like(*target) ? Use::text : Use::typed;
    }
    case ExprKind::element:
    case ExprKind::attribute:
    case ExprKind::processing_instruction:
    case ExprKind::namespace_node:
        if (index == 0 && !parent.as<Construction>().name)
            return Use::copy;
        return parent.kind == ExprKind::element ? Use::copy : Use::text;
    case ExprKind::document:
        return Use::copy;
    case ExprKind::text:
    case ExprKind::comment:
    case ExprKind::string_constructor:
        return Use::text;
    case ExprKind::call:
        return argument_use(parent, index);
    case ExprKind::coerce:
        return conversion_use(parent.as<SequenceType>());
    case ExprKind::copy_clause:
        return Use::copy;
    default:
        return Use::nodes;
    }
}

}  // namespace xq
