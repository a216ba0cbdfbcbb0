// Checks a mapping's paths against its local documents.
#pragma once

#include "catalog/database.h"
#include "mediator/mapping.h"

namespace xq::mediator {

// The scope is the mediated document, or null for the caller. Raises errors that name the entry.
void check_mapping(const Mapping& mapping, const StoredQuery* scope, Database& database);

}  // namespace xq::mediator
