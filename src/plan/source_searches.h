// Gives each loop over a source's tuples the search that finds them.
#pragma once

#include "plan/compiled_query.h"

namespace xq {

// For a normalized query. Afterwards a SourceScan stands for all tuples of sources.
void place_searches(CompiledQuery& query);

}  // namespace xq
