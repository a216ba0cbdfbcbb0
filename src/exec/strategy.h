// Decides how each FLWOR node of a plan runs, and prepares its statement.
#pragma once

#include "exec/compiled_query.h"

namespace xq {

void choose_statements(CompiledQuery& query, Plan& plan, std::span<const Fit> fits, bool runs_once);

}  // namespace xq
