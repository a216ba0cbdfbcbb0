// Equality of whole values, as fn:deep-equal defines it.
#pragma once

#include "xdm/item.h"

namespace xq {

class Collation;

// Raises FOTY0015 for a function that is neither map nor array.
bool deep_equal(const Sequence& left, const Sequence& right, const Collation& collation);

}  // namespace xq
