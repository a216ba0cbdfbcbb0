// Checks that updating expressions stand only where their updates reach a modify clause.
#pragma once

#include "syntax/module.h"

namespace xq {

// Both take bound expressions, and raise XUST0001 or XUST0002.
void require_simple(const Expr& expr);
void check_updates(const FunctionDeclaration& function);

}  // namespace xq
