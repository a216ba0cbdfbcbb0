// Decides how each FLWOR node of a plan runs, and prepares its statement.
#pragma once

#include "exec/compiled_query.h"

namespace xq {

// In the planner's units: starting and ending the executor once.
inline constexpr double cost_of_a_run = 3;

void choose_statements(CompiledQuery& query, Plan& plan, std::span<const Fit> fits, bool runs_once);

}  // namespace xq
