// The foreign data wrapper, through which plain SQL reads sources.
#pragma once

#include <cstdint>

#include "pg/compat.h"

namespace xq::pg {

bool is_source_routine(const FdwRoutine& routine);

// A plan's search is a tree of lists in fdw_private, each starting with one of these as an Integer. A test
// goes on with its column's number and the place of its value in fdw_exprs; the others with their parts.
enum class SearchNode : std::uint8_t { all, any, equal, equal_any };

void add_planner_routines(FdwRoutine& routine);
void add_executor_routines(FdwRoutine& routine);

}  // namespace xq::pg
