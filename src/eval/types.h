// Sequence type matching, and the function conversion rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "eval/builtin.h"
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

bool is_subtype(const SequenceType& type, const SequenceType& supertype);
bool matches_item(const Item& item, const SequenceType& type);  // ignores the occurrence
bool matches(const Sequence& value, const SequenceType& type);
void require_match(const Sequence& value, const SequenceType& type, const Role& role);  // or XPTY0004

// The function conversion rules, or XPTY0004. With text_of_nodes, nodes are atomized as text for any type.
// A coerced function item refers to the type, which must outlive it.
Sequence convert(Sequence value, const SequenceType& type, const Role& role = {}, bool text_of_nodes = false);

// The same, an item at a time, for a type that allows many. The type and the role's name must outlive it.
std::unique_ptr<Iterator> convert_stream(std::unique_ptr<Iterator> items, const SequenceType& type,
                                         const Role& role, bool text_of_nodes = false);

// For messages: "xs:integer", "element(name)", "a sequence of 3 items".
std::string describe(const Sequence& value);

}  // namespace xq
