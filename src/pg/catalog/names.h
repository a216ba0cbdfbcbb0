// Finds XML views, relations and library modules by the names that queries give them.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "pg/compat.h"

namespace xq::pg {

using SearchPath = std::vector<Oid>;

SearchPath current_search_path();
// Makes the server itself look along the path.
void with_search_path(const SearchPath& path, const std::function<void()>& action);

// Exactly, or else the only one that differs in letter case. InvalidOid where there is none.
Oid find_schema(std::string_view name);

enum class Sought : std::uint8_t { document, library };

struct CatalogObject {
    Oid oid = InvalidOid;
    bool is_function = false;
    bool operator==(const CatalogObject&) const = default;
};

// Along the path, or as schema and name; exactly, or else differing only in letter case.
// Within a schema, an XML view comes before a relation.
CatalogObject find_named(std::string_view name, Sought sought, const SearchPath& path);
CatalogObject find_exactly_named(std::string_view name, Sought sought, const SearchPath& path);
// Those that the current user may read, as doc() would take them.
std::vector<std::string> readable_documents(const SearchPath& path);

Oid extension_schema();

void watch_names();

}  // namespace xq::pg
