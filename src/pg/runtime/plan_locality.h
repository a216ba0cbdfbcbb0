// Whether a plan reads its tables in the order in which they lie on disk.
#pragma once

#include "pg/compat.h"

namespace xq::pg {

// The planner prices each lookup in a nested loop as a jump, even where the keys rise with the rows of both
// tables, as serial numbers do. Such a loop is in truth a pass over each. Call it through call_server().
bool reads_in_physical_order(const PlannedStmt& statement);

}  // namespace xq::pg
