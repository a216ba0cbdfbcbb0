// Finds relations by a document's name, and describes them.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "view/table.h"

#include "pg/types.h"

namespace xq::pg {

// Along search_path, or as schema and name; exactly, or else differing only in letter case. InvalidOid for
// none.
Oid find_relation(std::string_view document_name);
// Of those that the caller may read, as doc() would take them.
std::vector<std::string> relation_names();

// The caller has locked the relation.
std::unique_ptr<Table> describe_relation(Relation relation, Types& types);

std::string quote_name(std::string_view identifier);

}  // namespace xq::pg
