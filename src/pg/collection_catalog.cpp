// Nothing can make a collection yet, so no schema is one.
#include "pg/collection_catalog.h"

namespace xq::pg {

Oid collection_documents(Oid /*schema*/) {
    return InvalidOid;
}

std::unique_ptr<Collection> read_collection(Oid /*schema*/) {
    return nullptr;
}

std::int64_t collection_version(Oid /*schema*/) {
    return 0;
}

std::optional<Position> find_stored_document(Oid /*schema*/, std::string_view /*uri*/) {
    return std::nullopt;
}

}  // namespace xq::pg
