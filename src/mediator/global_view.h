// Compiles a mapping to the XML view that it stands for.
#pragma once

#include <string>

#include "mediator/mapping.h"

namespace xq::mediator {

// The text depends on the mapping alone, so it stays right when the local documents change.
std::string global_view(const Mapping& mapping);

}  // namespace xq::mediator
