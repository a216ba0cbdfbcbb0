// How each kind of expression looks at its operands.
#pragma once

#include "plan/plan.h"

namespace xq {

// A call that gives some of its first argument's items, whatever they are.
bool picks_items(const Expr& call);

// Of the operand, when the parent itself is put to that use.
Use operand_use(const Expr& parent, std::size_t index, Use use);

}  // namespace xq
