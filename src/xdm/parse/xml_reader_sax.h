// The XML reader's use of libxml2: its SAX events, turned into calls of a builder.
#pragma once

#include <string_view>

#include "xdm/tree/projection.h"
#include "xdm/tree/tree_builder.h"

namespace xq {

void parse_xml_document(std::string_view text, TreeBuilder& builder, const Projection* projection);
// The declaration may be empty.
void parse_xml_content(std::string_view declaration, std::string_view content, TreeBuilder& builder,
                       const Projection* projection);

}  // namespace xq
