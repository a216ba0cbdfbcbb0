// A foreign table can have no primary key, but it can promise one: CHECK (xquery_key(region, id)).
#pragma once

#include <vector>

#include "pg/compat.h"

namespace xq::pg {

// The columns of the first such constraint; none if there is none.
std::vector<AttrNumber> declared_key(Relation relation);

}  // namespace xq::pg
