// The ordering that fn:sort and array:sort share.
#pragma once

#include <vector>

#include "eval/builtin.h"

namespace xq {

// Sorts stably, by the collation and the key function in the call's optional second and third arguments.
std::vector<Sequence> sort_by_key(std::vector<Sequence> values, const Call& call);

}  // namespace xq
