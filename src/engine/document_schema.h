// XML Schemas of base views, stored documents and XML views.
#pragma once

#include <string>

#include "exec/compiled_query.h"

namespace xq {

// They leave out the columns that may not be read.
std::string xml_schema(const Table& table);
std::string xml_schema(const StoredDocument& document, Database& database);
std::string xml_schema(CompiledQuery& view);  // of Kind::view and Goal::compose

}  // namespace xq
