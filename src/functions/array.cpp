// The array: functions.
#include "xdm/array.h"

#include <fmt/core.h>

#include <algorithm>

#include "functions/higher_order_sort.h"
#include "functions/library.h"
#include "xdm/error.h"

namespace xq {
namespace {

using Members = std::vector<Sequence>;

Sequence array_of(Members members) {
    return make_ref<Array>(std::move(members));
}

Sequence part_of(const Array& array, std::size_t offset, std::size_t end) {
    return array.slice(offset, end - offset);
}

Sequence with_inserted(const Array& array, std::size_t offset, Sequence member) {
    const Sequence* old = array.members().data();
    Members members;
    members.reserve(array.size() + 1);
    members.insert(members.end(), old, old + offset);
    members.push_back(std::move(member));
    members.insert(members.end(), old + offset, old + array.size());
    return array_of(std::move(members));
}

Sequence size(Call& call) {
    return integer_result(static_cast<std::int64_t>(call.array(0).size()));
}

Sequence get(Call& call) {
    return call.array(0).get(call.atomic(1));
}

Sequence put(Call& call) {
    const std::size_t offset = call.array(0).offset_of(call.atomic(1));
    Members members = call.array(0).to_vector();
    members[offset] = std::move(call[2]);
    return array_of(std::move(members));
}

Sequence append(Call& call) {
    return call.array(0).with_appended(std::move(call[1]));
}

Sequence insert_before(Call& call) {
    const Array& array = call.array(0);
    return with_inserted(array, array.offset_of(call.atomic(1), /*allow_end=*/true), std::move(call[2]));
}

Sequence subarray(Call& call) {
    const Array& array = call.array(0);
    const std::size_t offset = array.offset_of(call.atomic(1), /*allow_end=*/true);
    if (!call.has(2))
        return part_of(array, offset, array.size());
    if (call.integer(2) < 0)
        throw Error("FOAY0002",
                    fmt::format("subarray has the negative length {}", call.atomic(2).to_string()));
    const auto length = static_cast<std::size_t>(call.integer(2));
    if (length > array.size() - offset)
        throw Error("FOAY0001",
                    fmt::format("subarray of length {} from position {} ends outside an array of size {}",
                                call.atomic(2).to_string(), offset + 1, array.size()));
    return part_of(array, offset, offset + length);
}

Sequence remove(Call& call) {
    const Array& array = call.array(0);
    std::vector<bool> is_removed(array.size());
    for (const Item& position : call[1])
        is_removed[array.offset_of(position.atomic())] = true;
    Members members;
    for (std::size_t offset = 0; offset < array.size(); ++offset) {
        if (!is_removed[offset])
            members.push_back(array.members()[offset]);
    }
    return array_of(std::move(members));
}

Sequence head(Call& call) {
    return call.array(0).get(Atomic::integer(1));
}

Sequence tail(Call& call) {
    const Array& array = call.array(0);
    return part_of(array, array.offset_of(Atomic::integer(1)) + 1, array.size());
}

Sequence reverse(Call& call) {
    const std::span members = call.array(0).members();
    return array_of(Members(members.rbegin(), members.rend()));
}

Sequence join(Call& call) {
    Members members;
    while (const std::optional<Item> item = call.next())
        members.insert(members.end(), item->array().members().begin(), item->array().members().end());
    return array_of(std::move(members));
}

Sequence flatten(Call& call) {
    return flatten_arrays(call[0]);
}

Sequence for_each(Call& call) {
    Members members = call.array(0).to_vector();
    for (Sequence& member : members)
        member = call.invoke(call.function(1), std::move(member));
    return array_of(std::move(members));
}

Sequence filter(Call& call) {
    Members members;
    for (const Sequence& member : call.array(0).members()) {
        if (effective_boolean_value(call.invoke(call.function(1), member)))
            members.push_back(member);
    }
    return array_of(std::move(members));
}

Sequence fold_left(Call& call) {
    Sequence result = std::move(call[1]);
    for (const Sequence& member : call.array(0).members())
        result = call.invoke(call.function(2), std::move(result), member);
    return result;
}

Sequence fold_right(Call& call) {
    const std::span members = call.array(0).members();
    Sequence result = std::move(call[1]);
    for (auto member = members.rbegin(); member != members.rend(); ++member)
        result = call.invoke(call.function(2), *member, std::move(result));
    return result;
}

Sequence for_each_pair(Call& call) {
    const std::span left = call.array(0).members();
    const std::span right = call.array(1).members();
    Members members;
    for (std::size_t offset = 0; offset < std::min(left.size(), right.size()); ++offset)
        members.push_back(call.invoke(call.function(2), left[offset], right[offset]));
    return array_of(std::move(members));
}

Sequence sort(Call& call) {
    return array_of(sort_by_key(call.array(0).to_vector(), call));
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"array:size", "(array(*)) as xs:integer", pure, size},
    {"array:get", "(array(*), xs:integer) as item()*", pure, get},
    {"array:put", "(array(*), xs:integer, item()*) as array(*)", pure, put},
    {"array:append", "(array(*), item()*) as array(*)", pure, append},
    {"array:insert-before", "(array(*), xs:integer, item()*) as array(*)", pure, insert_before},
    {"array:subarray", "(array(*), xs:integer [, xs:integer]) as array(*)", pure, subarray},
    {"array:remove", "(array(*), xs:integer*) as array(*)", pure, remove},
    {"array:head", "(array(*)) as item()*", pure, head},
    {"array:tail", "(array(*)) as array(*)", pure, tail},
    {"array:reverse", "(array(*)) as array(*)", pure, reverse},
    {"array:join", "(array(*)*) as array(*)", pure | streams_first, join},
    {"array:flatten", "(item()*) as item()*", pure, flatten},
    {"array:for-each", "(array(*), function(item()*) as item()*) as array(*)", pure, for_each},
    {"array:filter", "(array(*), function(item()*) as xs:boolean) as array(*)", pure, filter},
    {"array:fold-left", "(array(*), item()*, function(item()*, item()*) as item()*) as item()*", pure,
     fold_left},
    {"array:fold-right", "(array(*), item()*, function(item()*, item()*) as item()*) as item()*", pure,
     fold_right},
    {"array:for-each-pair", "(array(*), array(*), function(item()*, item()*) as item()*) as array(*)", pure,
     for_each_pair},
    {"array:sort", "(array(*) [, xs:string? [, function(item()*) as xs:anyAtomicType*]]) as array(*)", pure,
     sort},
};

}  // namespace

std::span<const Builtin> array_functions() {
    return table;
}

}  // namespace xq
