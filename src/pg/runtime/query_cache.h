// Compiled queries, with their view trees and prepared statements, kept for the backend's life.
//
// One is dropped when a relation or function that it uses changes, when one of its names comes to mean
// something else, or when roles, schemas or collations change. It is found only by the same role and search
// path.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "engine/query.h"

#include "pg/catalog/server_database.h"

namespace xq::pg {

struct CachedQuery {
    struct Key {
        std::string text;           // the caller's query, or
        Oid function = InvalidOid;  // a function in LANGUAGE xquery
        Strategy strategy = Strategy::automatic;
        Oid user = InvalidOid;
        SearchPath search_path;
        bool operator==(const Key&) const = default;
    };

    explicit CachedQuery(Key wanted) : key(std::move(wanted)), database(key.search_path) {}

    const Key key;
    ServerDatabase database;
    std::optional<PreparedQuery> prepared;
    bool is_stale = false;
    bool must_check_names = false;
};

// Its relations are then held by the current Session.
std::shared_ptr<CachedQuery> find_or_compile(const CachedQuery::Key& key, const Variables& variables);

void watch_catalogs();

}  // namespace xq::pg
