// Decides whether a query is standard XQuery or in the papers' dialect, and parses it accordingly.
#pragma once

#include "syntax/module.h"

namespace xq {

// Gives the body. Imports are noted, but not loaded.
Expr* parse_in_its_dialect(Module& module, Unit& unit);

}  // namespace xq
