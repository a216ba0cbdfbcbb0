// Sequence type matching, and subtypes.
#include <algorithm>

#include "eval/function_items.h"
#include "eval/types.h"
#include "xdm/array.h"
#include "xdm/host.h"
#include "xdm/map.h"

namespace xq {
namespace {

bool annotation_derives_from(const QName& type, const QName& ancestor) {
    if (type == ancestor || ancestor.local() == "anyType")
        return true;
    const std::optional<AtomicType> atomic = find_atomic_type(type.local());
    const std::optional<AtomicType> atomic_ancestor = find_atomic_type(ancestor.local());
    return atomic &&
           (atomic_ancestor ? derives_from(*atomic, *atomic_ancestor) : ancestor.local() == "anySimpleType");
}

bool is_node_subtype(const NodeTest& test, const NodeTest& wider) {
    if (!wider.kind)
        return true;
    if (test.kind != wider.kind || (wider.tests_document_element && !test.tests_document_element))
        return false;
    if ((wider.name.local && wider.name.local != test.name.local) ||
        (wider.name.uri && wider.name.uri != test.name.uri))
        return false;
    if (!wider.type)
        return true;
    if (!test.type)
        return wider.type.local() == "anyType" && (wider.nillable || wider.kind == NodeKind::attribute);
    return annotation_derives_from(test.type, wider.type) && (wider.nillable || !test.nillable);
}

// Whether every argument that the function test allows suits a map or array.
bool takes_key(const SequenceType& function_test, AtomicType key) {
    return function_test.nested.size() == 2 &&
           is_subtype(function_test.nested[0], {ItemKind::atomic, Occurrence::exactly_one, key});
}

bool is_function_subtype(const SequenceType& type, const SequenceType& wider) {
    if (type.kind != ItemKind::function && type.kind != ItemKind::map && type.kind != ItemKind::array)
        return false;
    if (wider.nested.empty())
        return true;
    const SequenceType& result = wider.nested.back();
    if (type.kind != ItemKind::function) {
        const bool is_map = type.kind == ItemKind::map;
        return takes_key(wider, is_map ? AtomicType::any_atomic : AtomicType::integer) &&
               is_subtype(type.nested.empty() ? SequenceType() : type.nested[0], result) &&
               (!is_map || result.allows_empty());
    }
    return type.nested.size() == wider.nested.size() && is_subtype(type.nested.back(), result) &&
           std::equal(wider.nested.begin(), wider.nested.end() - 1, type.nested.begin(), is_subtype);
}

bool is_item_subtype(const SequenceType& type, const SequenceType& wider) {
    if (wider.kind == ItemKind::item)
        return true;
    if (wider.kind == ItemKind::function)
        return is_function_subtype(type, wider);
    if (type.kind != wider.kind)
        return false;
    if (type.kind == ItemKind::node)
        return is_node_subtype(type.node, wider.node);
    // What remains is an atomic type, a map with its keys and values, or an array with its members.
    return derives_from(type.atomic, wider.atomic) &&
           (wider.nested.empty() ||
            is_subtype(type.nested.empty() ? SequenceType() : type.nested[0], wider.nested[0]));
}

bool entries_match(const Map& map, AtomicType key, const SequenceType& value) {
    const std::vector<const Map::Entry*> entries = map.entries();
    return std::all_of(entries.begin(), entries.end(), [&](const Map::Entry* entry) {
        return derives_from(entry->key.type(), key) && matches(entry->value, value);
    });
}

bool members_match(const Array& array, const SequenceType& member) {
    return std::all_of(array.members().begin(), array.members().end(),
                       [&](const Sequence& value) { return matches(value, member); });
}

bool matches_signature(const Item& item, const SequenceType& test) {
    const SequenceType& result = test.nested.back();
    if (item.is_map())
        return takes_key(test, AtomicType::any_atomic) && result.allows_empty() &&
               entries_match(item.map(), AtomicType::any_atomic, result);
    if (item.is_array())
        return takes_key(test, AtomicType::integer) && members_match(item.array(), result);

    const FunctionItem& function = item.function();
    if (function.arity() + 1 != test.nested.size() || !is_subtype(result_type(function), result))
        return false;
    for (std::size_t index = 0; index < function.arity(); ++index) {
        if (!is_subtype(test.nested[index], parameter_type(function, index)))
            return false;
    }
    return true;
}

}  // namespace

bool is_subtype(const SequenceType& type, const SequenceType& supertype) {
    if (type.allows_empty() && !supertype.allows_empty())
        return false;
    if (type.kind == ItemKind::empty || (type.kind == ItemKind::atomic && type.atomic == AtomicType::error))
        return true;
    return (supertype.allows_many() || !type.allows_many()) && is_item_subtype(type, supertype);
}

bool matches_item(const Item& item, const SequenceType& type) {
    switch (type.kind) {
    case ItemKind::item:
        return true;
    case ItemKind::atomic:
        return item.is_atomic() &&
               (type.atomic == AtomicType::any_atomic || item.atomic().type() == type.atomic ||
                derives_from(item.atomic().type(), type.atomic));
    case ItemKind::node:
        return item.is_node() && type.node.matches(item.node());
    case ItemKind::function:
        return item.is_function() && (type.nested.empty() || matches_signature(item, type));
    case ItemKind::map:
        return item.is_map() &&
               (type.nested.empty() || entries_match(item.map(), type.atomic, type.nested[0]));
    case ItemKind::array:
        return item.is_array() && (type.nested.empty() || members_match(item.array(), type.nested[0]));
    default:
        return false;
    }
}

bool matches(const Sequence& value, const SequenceType& type) {
    if (value.empty())
        return type.allows_empty();
    if (value.size() > 1 && !type.allows_many())
        return false;
    if (value.size() == 1 || value.is_range() || type.kind == ItemKind::item)
        return matches_item(value.front(), type);
    return std::all_of(value.begin(), value.end(), [&](const Item& item) {
        check_interrupts();
        return matches_item(item, type);
    });
}

}  // namespace xq
