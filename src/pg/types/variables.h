// The external variables of a query, from a jsonb object or a function's arguments.
#pragma once

#include <utility>
#include <vector>

#include "xdm/item.h"

#include "pg/types/types.h"

namespace xq::pg {

std::vector<std::pair<QName, Sequence>> read_variables(Datum jsonb);

Sequence read_argument(NullableDatum argument, const Type& type, const QName& variable);

}  // namespace xq::pg
