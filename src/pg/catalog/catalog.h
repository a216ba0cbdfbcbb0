// Describes relations as the current user sees them.
#pragma once

#include <memory>
#include <string>

#include "catalog/table.h"

#include "pg/types/types.h"

namespace xq::pg {

// The caller has locked the relation.
std::unique_ptr<Table> describe_relation(Relation relation, Types& types);

std::string quote_name(std::string_view identifier);

}  // namespace xq::pg
