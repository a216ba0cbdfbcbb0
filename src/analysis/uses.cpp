#include "analysis/uses.h"

#include "eval/builtin.h"
#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {
namespace {

Use conversion_use(const SequenceType& type) {
    if (type.kind != ItemKind::atomic)
        return Use::nodes;
    return type.atomic == AtomicType::string ? Use::text : Use::typed;
}

Use argument_use(const Expr& call, std::size_t index, Use use) {
    const Builtin* builtin = called_builtin(call);
    if (!builtin)
        return Use::nodes;
    if (builtin->has(Builtin::counts_items))
        return Use::existence;
    if (builtin->has(Builtin::tests_truth))
        return Use::truth;
    if (builtin->has(Builtin::reads_string) || builtin->has(Builtin::atomizes))
        return builtin->has(Builtin::atomizes) ? Use::typed : Use::text;
    if (index == 0 && use != Use::truth && builtin->has(Builtin::picks_items))
        return use;
    const Use converted = conversion_use(builtin->signature().parameter(index));
    if (converted == Use::nodes &&
        (builtin->has(Builtin::reads_name) || builtin->has(Builtin::reads_content)))
        return Use::copy;
    return converted == Use::typed && builtin->has(Builtin::text_of_nodes) ? Use::text : converted;
}

}  // namespace

Use operand_use(const Expr& parent, std::size_t index, Use use) {
    switch (parent.kind) {
    case ExprKind::sequence:
        return use == Use::truth ? Use::nodes : use;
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
        return Use::typed;
    case ExprKind::cast: {
        const std::optional<AtomicType> target = parent.as<CastTarget>().type;
        return !target ? Use::nodes : is_string_like(*target) ? Use::text : Use::typed;
    }
    case ExprKind::element:
    case ExprKind::attribute:
        if (index == 0 && !parent.as<Construction>().name)
            return Use::nodes;
        return parent.kind == ExprKind::element ? Use::copy : Use::text;
    case ExprKind::document:
        return Use::copy;
    case ExprKind::text:
    case ExprKind::comment:
    case ExprKind::string_constructor:
        return Use::text;
    case ExprKind::call:
        return argument_use(parent, index, use);
    case ExprKind::coerce:
        return conversion_use(parent.as<SequenceType>());
    case ExprKind::copy_clause:
        return Use::copy;
    default:
        return Use::nodes;
    }
}

}  // namespace xq
