// Makes collections, and stores and removes their documents. Each is all or nothing, as its transaction is.
#pragma once

#include <string_view>

#include "pg/collection/input.h"
#include "pg/collection/records.h"

namespace xq::pg {

void create_collection(std::string_view name, const CollectionDefinition& definition);
Oid existing_collection(std::string_view name);  // its schema; an error if there is none
void store_document(Oid collection, std::string_view uri, DocumentInput& input);
bool remove_document(Oid collection, std::string_view uri);  // whether there was one

}  // namespace xq::pg
