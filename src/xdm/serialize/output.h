// Serialization 3.1: a whole result under any output method. output_markup.h writes markup in pieces.
#pragma once

#include <string>

#include "xdm/item.h"
#include "xdm/serialize/escape.h"
#include "xdm/serialize/output_parameters.h"

namespace xq {

// Checks the parameters, and appends UTF-8 that holds only characters of their encoding. The policy is asked
// where XML or HTML is written; text and JSON can hold any character.
void serialize(const Sequence& items, const OutputParameters& parameters, std::string& out,
               CharacterPolicy& policy);

// The two methods that take any value, in output_json.cpp and output_adaptive.cpp.
void serialize_json(const Sequence& value, const OutputParameters& parameters, std::string& out,
                    CharacterPolicy& policy);
void serialize_adaptive(const Sequence& items, const OutputParameters& parameters, std::string& out,
                        CharacterPolicy& policy);

}  // namespace xq
