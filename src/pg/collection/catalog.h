// Reads what a collection keeps about itself: in the active snapshot, as the current user, writing nothing.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "catalog/collection.h"

#include "pg/collection/sql.h"

namespace xq::pg {

// The five tables that make a schema a collection, that of documents first; none unless all are there.
std::vector<Oid> fixed_tables(Oid schema);

// The table of documents, or InvalidOid if the schema is no collection. It reads only the system caches.
// Whoever reads a collection locks this table first.
Oid collection_documents(Oid schema);

std::unique_ptr<Collection> read_collection(Oid schema);

// It differs whenever a load has changed what read_collection() gives.
std::int64_t collection_version(Oid schema, KeptSelects& selects);

// The position of the document node.
std::optional<Position> find_stored_document(Oid schema, std::string_view uri, KeptSelects& selects);

}  // namespace xq::pg
