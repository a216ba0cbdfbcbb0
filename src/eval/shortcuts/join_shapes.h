// Recognizes the loops that could be joins. Whether one would pay is for the caller to judge.
#pragma once

#include <cstddef>
#include <vector>

#include "eval/shortcuts/shortcut.h"

namespace xq {

// Each gives a Join for each condition that will do.
std::vector<Join> joins_of_clause(const Expr& flwor, std::size_t for_clause, Purity& purity);
std::vector<Join> joins_of_loop(const Expr& expr, Purity& purity);  // a step, a filter, or "some"

Inputs inputs_of(const Join::Side& side);

}  // namespace xq
