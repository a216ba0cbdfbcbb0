// XML Schemas of base views and XML views.
#pragma once

#include <string>

#include "plan/compiled_query.h"

namespace xq {

// Both leave out the columns that may not be read.
std::string xml_schema(const Table& table);
std::string xml_schema(CompiledQuery& view);  // of Kind::view and Goal::compose

}  // namespace xq
