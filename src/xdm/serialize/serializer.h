// The XML output method, without declaration or indentation.
#pragma once

#include <string>

#include "xdm/item.h"
#include "xdm/serialize/escape.h"

namespace xq {

// Appends a node at a place where `in_scope` is declared already. An attribute or namespace node is SENR0001.
void serialize(const Node& node, std::string& out, const NamespaceBindings& in_scope,
               CharacterPolicy& policy);

// With sequence normalization: arrays are flattened, and a space parts adjacent atomic values.
// A map or a function is SENR0001 too.
void serialize(const Sequence& items, std::string& out, CharacterPolicy& policy);

// Raises SENR0001 for an attribute, a namespace node or any function item.
void require_serializable(const Item& item);

}  // namespace xq
