// How each kind of expression looks at its operands.
#pragma once

#include "plan/plan.h"

namespace xq {

// Of the operand, when the parent itself is put to that use.
Use operand_use(const Expr& parent, std::size_t index, Use use);

}  // namespace xq
