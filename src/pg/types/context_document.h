// The "context" argument as a tree.
//
// A large document that a transaction passes twice in a row is kept, until another is or the transaction
// ends. Of any other, only what the query can reach is built.
#pragma once

#include <optional>

#include "xdm/tree/projection.h"
#include "xdm/tree/tree.h"

#include "pg/compat.h"

namespace xq::pg {

// Nothing for the argument's default.
std::optional<Node> read_context_document(Datum xml, const Projection* projection);

void watch_transactions();

}  // namespace xq::pg
