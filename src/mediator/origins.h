// The local shape of a query that needs the global nodes as such, as for their identity or their siblings.
#pragma once

#include <string>

#include "mediator/local_request.h"

namespace xq::mediator {

// The prolog builds the view whole, and each node of it that the query returns is looked up in a map.
std::string query_with_origins(const GlobalQuery& query, const LocalDocument& local);

}  // namespace xq::mediator
