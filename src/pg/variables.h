// The external variables of a query, from a jsonb object.
#pragma once

#include <utility>
#include <vector>

#include "xdm/item.h"

#include "pg/server.h"

namespace xq::pg {

std::vector<std::pair<QName, Sequence>> read_variables(Datum jsonb);

}  // namespace xq::pg
