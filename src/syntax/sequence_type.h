// Sequence types, as a query writes them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "xdm/atomic/atomic_type.h"
#include "xdm/tree/axis.h"

namespace xq {

enum class ItemKind : std::uint8_t {
    empty,  // empty-sequence(), whose occurrence is always zero_or_more
    item,
    atomic,
    node,
    function,
    map,
    array,
};

enum class Occurrence : std::uint8_t { exactly_one, zero_or_one, zero_or_more, one_or_more };

// The default is item()*. The parser bounds the nesting, so code may recurse over a type freely.
struct SequenceType {
    ItemKind kind = ItemKind::item;
    Occurrence occurrence = Occurrence::zero_or_more;
    AtomicType atomic = AtomicType::any_atomic;  // of an atomic type, or of a map's keys
    NodeTest node;
    // A function's parameters and then its result, a map's values, or an array's members.
    // Empty for function(*), map(*) and array(*).
    std::vector<SequenceType> nested;

    bool allows_empty() const {
        return occurrence == Occurrence::zero_or_one || occurrence == Occurrence::zero_or_more;
    }
    bool allows_many() const {
        return kind != ItemKind::empty &&
               (occurrence == Occurrence::zero_or_more || occurrence == Occurrence::one_or_more);
    }
};

std::string to_string(const SequenceType& type);  // as a query would write it

std::optional<AtomicType> find_atomic_type(const QName& name);
bool is_list_type(const QName& name);  // xs:NMTOKENS, xs:IDREFS or xs:ENTITIES

// Such a type is no target for a cast, and has no constructor function.
constexpr bool is_abstract(AtomicType type) {
    return type == AtomicType::any_atomic || type == AtomicType::notation;
}

}  // namespace xq
