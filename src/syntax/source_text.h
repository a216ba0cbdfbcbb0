// Pointing at a place in a query's text.
#pragma once

#include <string>
#include <string_view>

#include "xdm/error.h"

namespace xq {

std::string line_and_column(std::string_view text, Location location);  // "line 2, column 7"
// The text at the location on one line, shortened when long.
std::string excerpt(std::string_view text, Location location);

}  // namespace xq
