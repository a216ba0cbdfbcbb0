// Lets xquery_exists, xquery_value and xquery_table run in parallel, and the first two from indexes.
//
// They are stable and not parallel safe, since a query may read any view. Where the query is a constant that
// reads only its arguments, the planner is handed the twin whose name ends in "_pure".
#pragma once

namespace xq::pg {

// The planner rules out workers before it asks a support function, so calls are also replaced ahead of it.
void hook_planner();

}  // namespace xq::pg
