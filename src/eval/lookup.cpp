// Map and array constructors, and the lookup operator.
#include <fmt/core.h>

#include "eval/function_items.h"
#include "eval/kinds.h"
#include "xdm/array.h"
#include "xdm/map.h"

namespace xq {
namespace {

void append_contents(const Item& container, Sequence& out) {
    if (container.is_map()) {
        for (const Map::Entry* entry : container.map().entries())
            out.append(entry->value);
    } else {
        for (const Sequence& member : container.array().members())
            out.append(member);
    }
}

}  // namespace

Sequence evaluate_lookup(const Expr& expr, Frame& frame, const Focus& focus) {
    const Sequence containers = evaluate(expr[0], frame, focus);
    const bool has_keys = expr.operands.size() > 1;
    const Sequence keys =
        has_keys && !containers.empty() ? atomize(evaluate(expr[1], frame, focus)) : Sequence();
    Sequence result;
    for (const Item& container : containers) {
        check_interrupts();
        if (!container.is_map() && !container.is_array())
            throw Error("XPTY0004",
                        fmt::format("lookup needs a map or an array, not {}", describe_type(container)));
        if (!has_keys)
            append_contents(container, result);
        for (Sequence key : keys)
            result.append(call_function(container.function(), {&key, 1}, frame.context));
    }
    return result;
}

Sequence evaluate_map(const Expr& expr, Frame& frame, const Focus& focus) {
    const Ref<Map> map = make_ref<Map>();
    for (std::size_t index = 0; index < expr.operands.size(); index += 2) {
        const std::optional<Atomic> key = evaluate_atomic(expr[index], frame, focus, "key of a map");
        if (!key)
            throw Error("XPTY0004", "key of a map must not be an empty sequence").at(expr[index].location);
        if (!map->put(*key, evaluate(expr[index + 1], frame, focus)))
            throw Error("XQDY0137", fmt::format("map has the key {} twice", describe(*key)))
                .at(expr[index].location);
    }
    return map;
}

Sequence evaluate_array(const Expr& expr, Frame& frame, const Focus& focus) {
    std::vector<Sequence> members;
    for (const Expr* operand : expr.operands) {
        if (expr.kind == ExprKind::square_array) {
            members.push_back(evaluate(*operand, frame, focus));
            continue;
        }
        ItemSource items(*operand, frame, focus);
        while (std::optional<Item> item = items.next())
            members.emplace_back(std::move(*item));
    }
    return make_ref<Array>(std::move(members));
}

}  // namespace xq
