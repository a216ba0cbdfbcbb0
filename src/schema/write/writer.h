// Writes the XML Schema of a document's model.
#pragma once

#include <string>

#include "schema/write/model.h"

namespace xq {

std::string write_schema(const Model& document);

}  // namespace xq
