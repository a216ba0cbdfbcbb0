// The functions in json.cpp's table that other files define or use.
#pragma once

#include <string_view>

#include "eval/builtin.h"

namespace xq {

// fn:parse-json of this text, under the options in the call's second argument.
Sequence parse_json(std::string_view text, const Call& call);

// json_from_xml.cpp
Sequence xml_to_json(Call& call);

}  // namespace xq
