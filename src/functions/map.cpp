// The map: functions.
#include "xdm/map.h"

#include <fmt/core.h>

#include "functions/library.h"
#include "xdm/array.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

enum class Duplicates : std::uint8_t { use_first, use_last, combine, reject };

Duplicates duplicates_option(const Call& call) {
    const Sequence* option = call.has(1) ? call.map(1).find(Atomic::string("duplicates")) : nullptr;
    if (!option)
        return Duplicates::use_first;
    const Sequence value = atomize_as_text(*option);
    if (value.size() != 1 || !is_string_like(value.front().atomic().type()))
        throw Error("XPTY0004", R"(option "duplicates" must be one string)");
    const std::string_view choice = value.front().atomic().text();
    if (choice == "use-first" || choice == "use-any")
        return Duplicates::use_first;
    if (choice == "use-last")
        return Duplicates::use_last;
    if (choice == "combine")
        return Duplicates::combine;
    if (choice == "reject")
        return Duplicates::reject;
    throw Error("FOJS0005", fmt::format(R"(invalid value {} for option "duplicates")", quote_value(choice)))
        .with_hint("The choices are use-first, use-last, use-any, combine and reject.");
}

void merge_entry(Map& merged, const Map::Entry& entry, Duplicates duplicates) {
    const Sequence* earlier = duplicates == Duplicates::use_last ? nullptr : merged.find(entry.key);
    if (!earlier) {
        merged.put(entry.key, entry.value);
    } else if (duplicates == Duplicates::reject) {
        throw Error("FOJS0003", fmt::format("more than one map has the key {}", describe(entry.key)));
    } else if (duplicates == Duplicates::combine) {
        Sequence combined = *earlier;
        // With the map's reference gone, the sequence grows in place.
        merged.put(entry.key, {});
        combined.append(entry.value);
        merged.put(entry.key, std::move(combined));
    }
}

Sequence merge(Call& call) {
    const Duplicates duplicates = duplicates_option(call);
    const std::optional<Item> first = call.next();
    if (!first)
        return make_ref<Map>();
    const Ref<Map> merged = first->map().copy();
    while (const std::optional<Item> map = call.next()) {
        for (const Map::Entry* entry : map->map().entries())
            merge_entry(*merged, *entry, duplicates);
    }
    return merged;
}

Sequence size(Call& call) {
    return integer_result(static_cast<std::int64_t>(call.map(0).size()));
}

Sequence keys(Call& call) {
    Sequence result;
    for (const Map::Entry* entry : call.map(0).entries())
        result.push_back(entry->key);
    return result;
}

Sequence contains(Call& call) {
    return boolean_result(call.map(0).find(call.atomic(1)) != nullptr);
}

Sequence get(Call& call) {
    const Sequence* value = call.map(0).find(call.atomic(1));
    return value ? *value : Sequence();
}

void find_in(const Sequence& items, const Atomic& key, std::vector<Sequence>& found) {
    check_stack();
    for (const Item& item : items) {
        check_interrupts();
        if (item.is_array()) {
            for (const Sequence& member : item.array().members())
                find_in(member, key, found);
        } else if (item.is_map()) {
            if (const Sequence* value = item.map().find(key))
                found.push_back(*value);
            for (const Map::Entry* entry : item.map().entries())
                find_in(entry->value, key, found);
        }
    }
}

Sequence find(Call& call) {
    std::vector<Sequence> found;
    find_in(call[0], call.atomic(1), found);
    return make_ref<Array>(std::move(found));
}

Sequence put(Call& call) {
    const Ref<Map> map = call.map(0).copy();
    map->put(call.atomic(1), std::move(call[2]));
    return map;
}

Sequence entry(Call& call) {
    const Ref<Map> map = make_ref<Map>();
    map->put(call.atomic(0), std::move(call[1]));
    return map;
}

Sequence remove(Call& call) {
    const Ref<Map> map = call.map(0).copy();
    for (const Item& key : call[1]) {
        check_interrupts();
        map->remove(key.atomic());
    }
    return map;
}

Sequence for_each(Call& call) {
    Sequence result;
    for (const Map::Entry* entry : call.map(0).entries())
        result.append(call.invoke(call.function(1), entry->key, entry->value));
    return result;
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"map:merge", "(map(*)* [, map(*)]) as map(*)", pure | streams_first, merge},
    {"map:size", "(map(*)) as xs:integer", pure, size},
    {"map:keys", "(map(*)) as xs:anyAtomicType*", pure, keys},
    {"map:contains", "(map(*), xs:anyAtomicType) as xs:boolean", pure, contains},
    {"map:get", "(map(*), xs:anyAtomicType) as item()*", pure, get},
    {"map:find", "(item()*, xs:anyAtomicType) as array(*)", pure, find},
    {"map:put", "(map(*), xs:anyAtomicType, item()*) as map(*)", pure, put},
    {"map:entry", "(xs:anyAtomicType, item()*) as map(*)", pure, entry},
    {"map:remove", "(map(*), xs:anyAtomicType*) as map(*)", pure, remove},
    {"map:for-each", "(map(*), function(xs:anyAtomicType, item()*) as item()*) as item()*", pure, for_each},
};

}  // namespace

std::span<const Builtin> map_functions() {
    return table;
}

}  // namespace xq
