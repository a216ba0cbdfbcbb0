// The string values of new nodes, computed and checked.
#pragma once

#include <string>
#include <string_view>

#include "xdm/item.h"

namespace xq {

void append_spaced(std::string& out, const Sequence& atoms);
// Refuses what a comment or a processing instruction cannot hold.
void check_node_value(NodeKind kind, std::string_view value);

}  // namespace xq
