// Parses XML text into a tree.
#pragma once

#include <cstdint>
#include <string_view>

#include "xdm/tree/tree_builder.h"

namespace xq {

struct Projection;

enum class XmlForm : std::uint8_t {
    document,  // exactly one root element
    fragment,  // an external parsed entity: any content, and no DOCTYPE
    any,       // either, as in SQL's xml type
};

// Adds the nodes inside the builder's open document or element. A declared encoding is ignored, and nothing
// outside the text is ever read. Raises FODC0006.
void read_xml(std::string_view utf8, TreeBuilder& builder, XmlForm form = XmlForm::any);

// The same, under a new document node. All of the text is checked, also what a projection leaves out.
Node read_xml_document(std::string_view utf8, XmlForm form = XmlForm::any,
                       const Projection* projection = nullptr);

}  // namespace xq
