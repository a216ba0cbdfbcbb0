// Sequence type matching, and the function conversion rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "syntax/sequence_type.h"
#include "xdm/item.h"

namespace xq {

// What a value is for, to name it in an error. Cheap to make, since most never become text.
struct Role {
    enum class Kind : std::uint8_t { value, variable, argument, result };
    Kind kind = Kind::value;
    const QName* name = nullptr;  // of the variable or function
    std::size_t argument = 0;     // counted from 0
};

bool matches(const Sequence& value, const SequenceType& type);
void require_match(const Sequence& value, const SequenceType& type, const Role& role);  // or XPTY0004

// The function conversion rules, or XPTY0004. With text_of_nodes, nodes are atomized as text for any type.
Sequence convert(Sequence value, const SequenceType& type, const Role& role = {}, bool text_of_nodes = false);

// For messages: "xs:integer", "element(name)", "a sequence of 3 items".
std::string describe(const Item& item);
std::string describe(const Sequence& value);

}  // namespace xq
