// What a query can get to: in its context document, and outside its arguments.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "syntax/module.h"
#include "xdm/tree/projection.h"

namespace xq {

enum class ResultUse : std::uint8_t { content, existence };

// The query gives the same result on this much of a context document as on the whole. Null for all of it.
std::unique_ptr<Projection> project_context(Module& module, ResultUse use);

// Names a thing by which the same arguments may give another result, such as "doc()". The module need not be
// bound.
std::optional<std::string> find_outside_input(Module& module);

}  // namespace xq
