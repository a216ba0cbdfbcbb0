// Reads the plainest documents with pugixml, which takes a fifth of libxml2's time.
//
// Those have elements and attributes with ASCII names and no namespaces, text, and the predefined entities.
// pugixml lets some faults pass, so whatever could be one is left to libxml2, as is every error message.
#pragma once

#include <optional>
#include <string_view>

#include "xdm/tree/projection.h"
#include "xdm/tree/tree.h"

namespace xq {

// Nothing unless the text is surely a well-formed document of that kind.
std::optional<Node> read_plain_document(std::string_view utf8, const Projection* projection);

}  // namespace xq
