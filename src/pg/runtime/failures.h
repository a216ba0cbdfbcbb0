// Counts the scalars that gave NULL in place of an error, in a backend and its parallel workers.
#pragma once

#include <cstdint>

namespace xq::pg {

void count_failure();
// It may also grow for another backend's failures, which costs only time.
std::uint32_t failure_count();

}  // namespace xq::pg
