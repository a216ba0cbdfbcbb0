// From a query over a mediated document to one over a local document.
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

// False only if the result, over this local document alone, can take nothing from it.
bool can_contribute(const GlobalQuery& query, const Way& ways);

// What the query would be if the mediated document had just this local one. The module gains a unit.
std::string local_query(const GlobalQuery& query, const LocalDocument& local, ResultShape shape);

}  // namespace xq::mediator
