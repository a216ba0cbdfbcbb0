// What a local query is made from.
#pragma once

#include <set>
#include <string>

#include "mediator/outline.h"
#include "mediator/way.h"
#include "syntax/module.h"

namespace xq::mediator {

// A query, parsed and bound, and the calls of doc() in it that name the mediated document.
struct GlobalQuery {
    Module& module;
    std::set<const Expr*> documents;
};

struct LocalDocument {
    std::string name;  // as the caller's doc() takes it
    Way ways;
    Outline outline;
};

enum class ResultShape : std::uint8_t { global, local };

}  // namespace xq::mediator
