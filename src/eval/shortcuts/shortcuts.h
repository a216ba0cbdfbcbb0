// Finds the work that a query's loops would repeat: expressions that they do not change, and joins.
//
// This pass only notes where a shortcut is likely to pay. Whether it applies is checked each time, against
// the values at hand. It changes no result and no node's identity, and raises no error of its own. A join
// does not evaluate a loop's other conditions for the items that it rejects, so it may not meet their errors,
// as section 2.3.4 of the specification allows.
#pragma once

#include "syntax/module.h"

namespace xq {

// Call these after all rewriting: an expression that has been through them must not be changed in place.
void find_shortcuts(Module& module);
void find_shortcuts(Expr& expr);  // in one that was made later, and may be evaluated in a loop

}  // namespace xq
