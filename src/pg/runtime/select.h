// Runs the statements of sql:query().
#pragma once

#include <span>
#include <string_view>

#include "catalog/invalid_characters.h"
#include "xdm/item.h"

#include "pg/types/types.h"

namespace xq::pg {

// In the current Session, and along the server's current search path. Gives an element for each row.
Sequence select_tuples(std::string_view statement, std::span<const Sequence> parameters, Types& types,
                       InvalidCharacters& characters);

}  // namespace xq::pg
