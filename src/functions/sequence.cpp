// Functions on sequences.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "functions/library.h"
#include "xdm/atomic/compare.h"
#include "xdm/deep_equal.h"
#include "xdm/error.h"
#include "xdm/hash_index.h"

namespace xq {
namespace {

Sequence empty(Call& call) {
    return boolean_result(!call.next());
}

Sequence exists(Call& call) {
    return boolean_result(call.next().has_value());
}

Sequence head(Call& call) {
    return call.next();
}

Sequence tail(Call& call) {
    return call[0].slice(1);
}

Sequence insert_before(Call& call) {
    const auto offset = static_cast<std::size_t>(std::max<std::int64_t>(call.integer(1), 1) - 1);
    Sequence result = call[0].slice(0, offset);
    result.append(std::move(call[2]));
    result.append(call[0].slice(offset));
    return result;
}

Sequence remove(Call& call) {
    if (call.integer(1) < 1)
        return std::move(call[0]);
    const auto position = static_cast<std::size_t>(call.integer(1));
    Sequence result = call[0].slice(0, position - 1);
    result.append(call[0].slice(position));
    return result;
}

Sequence reverse(Call& call) {
    std::vector<Item> items = call[0].to_vector();
    std::reverse(items.begin(), items.end());
    return Sequence(std::move(items));
}

double round_half_up(double number) {
    const double below = std::floor(number);
    return number - below >= 0.5 ? below + 1 : below;
}

// How many items stand before a position that is at least 1.
std::size_t items_before(double position) {
    return position < 0x1p63 ? static_cast<std::size_t>(position) - 1 : SIZE_MAX;
}

Sequence subsequence(Call& call) {
    const double start = round_half_up(call.number(1));
    const double end = call.has(2) ? start + round_half_up(call.number(2)) : HUGE_VAL;
    if (!(start < end && end > 1))  // NaN too
        return {};
    const std::size_t first = items_before(std::max(start, 1.0));
    const std::size_t limit = items_before(end);
    if (const Sequence* items = call.held())
        return items->slice(first, limit - first);

    Sequence result;
    for (std::size_t index = 0; index < limit; ++index) {
        std::optional<Item> item = call.next();
        if (!item)
            break;
        if (index >= first)
            result.push_back(std::move(*item));
    }
    return result;
}

Sequence unordered(Call& call) {
    return std::move(call[0]);
}

Sequence distinct_values(Call& call) {
    const Collation& collation = call.collation(1);
    HashIndex seen;
    Sequence result;
    while (std::optional<Item> item = call.next()) {
        const auto is_same = [&](std::size_t index) {
            return same_value(result[index].atomic(), item->atomic(), collation);
        };
        if (seen.find_or_add(hash_value(item->atomic(), collation), is_same) == result.size())
            result.push_back(std::move(*item));
    }
    return result;
}

Sequence index_of(Call& call) {
    const Atomic wanted = call.atomic(1);
    const Collation& collation = call.collation(2);
    Sequence positions;
    for (std::int64_t position = 1; const std::optional<Item> item = call.next(); ++position) {
        if (equal_if_comparable(item->atomic(), wanted, collation))
            positions.push_back(Atomic::integer(position));
    }
    return positions;
}

Sequence are_deep_equal(Call& call) {
    return boolean_result(deep_equal(call[0], call[1], call.collation(2)));
}

Sequence counted(Call& call, bool is_allowed, std::string_view code, std::string_view function) {
    if (!is_allowed)
        throw Error(code, fmt::format("{}() was given {} items", function, call[0].size()));
    return std::move(call[0]);
}

Sequence zero_or_one(Call& call) {
    return counted(call, call[0].size() <= 1, "FORG0003", "zero-or-one");
}

Sequence one_or_more(Call& call) {
    return counted(call, !call[0].empty(), "FORG0004", "one-or-more");
}

Sequence exactly_one(Call& call) {
    return counted(call, call[0].size() == 1, "FORG0005", "exactly-one");
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:empty", "(item()*) as xs:boolean", pure | streams_first | counts_items, empty, {Twin::absence}},
    {"fn:exists", "(item()*) as xs:boolean", pure | streams_first | counts_items, exists, {Twin::presence}},
    {"fn:head", "(item()*) as item()?", pure | streams_first | picks_items, head, {Twin::first_item}},
    {"fn:tail", "(item()*) as item()*", pure | picks_items, tail},
    {"fn:insert-before", "(item()*, xs:integer, item()*) as item()*", pure | passes_items, insert_before},
    {"fn:remove", "(item()*, xs:integer) as item()*", pure | picks_items, remove},
    {"fn:reverse", "(item()*) as item()*", pure | keeps_items | reorders, reverse},
    {"fn:subsequence",
     "(item()*, xs:double [, xs:double]) as item()*",
     pure | streams_first | picks_items,
     subsequence,
     {Twin::slice}},
    {"fn:unordered", "(item()*) as item()*", pure | keeps_items, unordered},
    {"fn:distinct-values",
     "(xs:anyAtomicType* [, xs:string]) as xs:anyAtomicType*",
     pure | streams_first,
     distinct_values,
     {Twin::distinct_values}},
    {"fn:index-of", "(xs:anyAtomicType*, xs:anyAtomicType [, xs:string]) as xs:integer*",
     pure | streams_first, index_of},
    {"fn:deep-equal", "(item()*, item()* [, xs:string]) as xs:boolean", pure | reads_content, are_deep_equal},
    {"fn:zero-or-one", "(item()*) as item()?", pure | keeps_items, zero_or_one, {Twin::single_item}},
    {"fn:one-or-more", "(item()*) as item()+", pure | keeps_items, one_or_more},
    {"fn:exactly-one", "(item()*) as item()", pure | keeps_items, exactly_one, {Twin::single_item}},
};

}  // namespace

std::span<const Builtin> sequence_functions() {
    return table;
}

}  // namespace xq
