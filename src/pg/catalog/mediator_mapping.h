// Mappings in the server: functions in LANGUAGE ddxmi, and the SQL functions that their operations name.
#pragma once

#include <set>
#include <string_view>

#include "mediator/mapping.h"

#include "pg/catalog/names.h"

namespace xq::pg {

// Looks along the path, and adds each function that it finds to `found`. Both must outlive the result.
mediator::SqlFunctions sql_functions(const SearchPath& path, std::set<Oid>& found);

mediator::Mapping read_mapping(std::string_view ddxmi, const SearchPath& path, std::set<Oid>& functions);

}  // namespace xq::pg
