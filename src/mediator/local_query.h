// From a query over a mediated document to one over a local document.
#pragma once

#include <string>

#include "mediator/local_request.h"

namespace xq::mediator {

// False only if the result, over this local document alone, can take nothing from it. Composing does not
// tell: a view that stays whole may still give nothing, and the root element is there without the document.
bool can_contribute(const GlobalQuery& query, const Way& ways);

// What the query would be if the mediated document had just this local one. The module gains a unit.
std::string local_query(const GlobalQuery& query, const LocalDocument& local, ResultShape shape);

}  // namespace xq::mediator
