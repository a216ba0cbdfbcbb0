// Gives each loop over a source's tuples the search that finds them.
#pragma once

#include <deque>

#include "analysis/budgets.h"
#include "syntax/module.h"

namespace xq {

// For a normalized query. Afterwards a SourceScan stands for all tuples of sources.
void place_searches(Module& module, std::deque<Body>& look_aheads, BudgetLog& budgets);

}  // namespace xq
