// Functions that take or inspect functions.
#include <fmt/core.h>

#include <algorithm>

#include "functions/higher_order_sort.h"
#include "functions/library.h"
#include "xdm/array.h"
#include "xdm/error.h"

namespace xq {
namespace {

Sequence function_lookup(Call& call) {
    const std::int64_t arity = call.integer(1);
    if (arity < 0)
        return {};
    return call.lookup_function(call.atomic(0).as_qname(), static_cast<std::size_t>(arity));
}

Sequence function_name(Call& call) {
    const QName& name = call.function(0).name();
    return name ? Atomic::qname(name) : Sequence();
}

Sequence function_arity(Call& call) {
    return integer_result(static_cast<std::int64_t>(call.function(0).arity()));
}

Sequence for_each(Call& call) {
    Sequence result;
    while (std::optional<Item> item = call.next())
        result.append(call.invoke(call.function(1), std::move(*item)));
    return result;
}

Sequence filter(Call& call) {
    Sequence result;
    while (std::optional<Item> item = call.next()) {
        if (effective_boolean_value(call.invoke(call.function(1), *item)))
            result.push_back(std::move(*item));
    }
    return result;
}

Sequence fold_left(Call& call) {
    Sequence result = std::move(call[1]);
    while (std::optional<Item> item = call.next())
        result = call.invoke(call.function(2), std::move(result), std::move(*item));
    return result;
}

Sequence fold_right(Call& call) {
    Sequence result = std::move(call[1]);
    for (std::size_t index = call[0].size(); index-- > 0;)
        result = call.invoke(call.function(2), call[0][index], std::move(result));
    return result;
}

Sequence for_each_pair(Call& call) {
    Sequence result;
    for (std::size_t index = 0; index < std::min(call[0].size(), call[1].size()); ++index)
        result.append(call.invoke(call.function(2), call[0][index], call[1][index]));
    return result;
}

Sequence sort(Call& call) {
    std::vector<Sequence> items;
    while (std::optional<Item> item = call.next())
        items.emplace_back(std::move(*item));
    Sequence result;
    for (Sequence& item : sort_by_key(std::move(items), call))
        result.append(std::move(item));
    return result;
}

Sequence apply(Call& call) {
    const FunctionItem& function = call.function(0);
    std::vector<Sequence> arguments = call.array(1).to_vector();
    if (arguments.size() != function.arity())
        throw Error("FOAP0001", fmt::format("cannot apply a function of arity {} to an array of size {}",
                                            function.arity(), arguments.size()));
    return call.invoke(function, std::span(arguments));
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:function-lookup", "(xs:QName, xs:integer) as function(*)?", repeatable | uses_focus | climbs,
     function_lookup},
    {"fn:function-name", "(function(*)) as xs:QName?", pure, function_name},
    {"fn:function-arity", "(function(*)) as xs:integer", pure, function_arity},
    {"fn:for-each",
     "(item()*, function(item()) as item()*) as item()*",
     pure | streams_first,
     for_each,
     {Twin::mapping}},
    {"fn:filter",
     "(item()*, function(item()) as xs:boolean) as item()*",
     pure | streams_first,
     filter,
     {Twin::filtering}},
    {"fn:fold-left", "(item()*, item()*, function(item()*, item()) as item()*) as item()*",
     pure | streams_first, fold_left},
    {"fn:fold-right", "(item()*, item()*, function(item(), item()*) as item()*) as item()*", pure,
     fold_right},
    {"fn:for-each-pair", "(item()*, item()*, function(item(), item()) as item()*) as item()*", pure,
     for_each_pair},
    {"fn:sort",
     "(item()* [, xs:string? [, function(item()) as xs:anyAtomicType*]]) as item()*",
     pure | streams_first,
     sort,
     {Twin::sorting}},
    {"fn:apply", "(function(*), array(*)) as item()*", pure, apply},
};

}  // namespace

std::span<const Builtin> higher_order_functions() {
    return table;
}

}  // namespace xq
