#include "analysis/uses.h"

#include "eval/builtin.h"
#include "syntax/walk.h"

namespace xq {
namespace {

Use conversion_use(const SequenceType& type) {
    if (type.kind != ItemKind::atomic)
        return Use::nodes;
    return type.atomic == AtomicType::string ? Use::text : Use::typed;
}

Use argument_use(const Expr& call, std::size_t index, Use use) {
    const Builtin* builtin = call.as<Callee>().builtin;
    if (!builtin || is_partial_application(call))
        return Use::nodes;
    if (calls(call, {"count", "exists", "empty"}))
        return Use::existence;
    if (calls(call, {"name", "local-name", "node-name", "namespace-uri", "has-children", "nilled"}) ||
        (index < 2 && calls(call, {"deep-equal"})))
        return Use::copy;
    if (index == 0 && use != Use::truth && picks_items(call))
        return use;
    if (calls(call, {"not", "boolean"}))
        return Use::truth;
    if (calls(call, {"string", "data"}))
        return calls(call, {"data"}) ? Use::typed : Use::text;
    const Use converted = conversion_use(builtin->signature().parameter(index));
    return converted == Use::typed && builtin->has(Builtin::text_of_nodes) ? Use::text : converted;
}

}  // namespace

bool picks_items(const Expr& call) {
    return calls(call, {"head", "tail", "reverse", "subsequence", "remove", "zero-or-one", "exactly-one",
                        "one-or-more"}) &&
           !is_partial_application(call);
}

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
