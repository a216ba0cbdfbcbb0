// Decides which relations without a key are read into a spool first.
//
// Such a relation may give other rows, or another order, each time it is read. So unless one statement reads
// it once, it is read into a numbered spool, and the statements read that.
#pragma once

#include "algebra/passes.h"
#include "exec/compiled_query.h"

namespace xq {

// Fills in the plan's spools. `runs_once` says that a run of the query activates the plan at most once.
SpoolNames add_spools(CompiledQuery& query, Plan& plan, std::span<const Fit> fits, bool runs_once);

}  // namespace xq
