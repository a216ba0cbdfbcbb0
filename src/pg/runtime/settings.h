// The extension's settings.
#pragma once

#include <cstddef>

#include "exec/compiled_query.h"

namespace xq::pg {

Strategy strategy_setting();
bool replaces_invalid_characters();
std::size_t max_memory();  // in bytes

void define_settings();

}  // namespace xq::pg
