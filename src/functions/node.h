// The functions in node.cpp's table that have files of their own.
#pragma once

#include "eval/builtin.h"

namespace xq {

// node_id.cpp
Sequence elements_with_id(Call& call);
Sequence references_to_id(Call& call);

// node_xml.cpp
Sequence parse_xml(Call& call);
Sequence parse_xml_fragment(Call& call);
Sequence serialize_to_string(Call& call);

}  // namespace xq
