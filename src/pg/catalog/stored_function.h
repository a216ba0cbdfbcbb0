// Functions in LANGUAGE xquery and LANGUAGE ddxmi, as the catalog has them.
#pragma once

#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "catalog/database.h"

#include "pg/catalog/names.h"

namespace xq::mediator {
struct Mapping;
}

namespace xq::pg {

struct StoredFunction : StoredQuery {
    struct Setting {
        std::string name;
        std::string value;
    };

    Oid schema = InvalidOid;
    Oid definer = InvalidOid;       // the owner, if it is SECURITY DEFINER
    SearchPath search_path;         // its SET search_path, or else its own schema
    std::vector<Setting> settings;  // its other SET clauses, in the database's encoding
    std::uint32_t hash = 0;         // in the system cache

    // Of a mediated document, whose text is then the XML view that the mapping stands for.
    std::shared_ptr<const mediator::Mapping> mapping;
    std::set<Oid> sql_functions;  // that its operations call
};

std::unique_ptr<StoredFunction> read_function(Oid oid);
void require_execute(const StoredFunction& function);
// As its definer and under its settings, if it has any.
void run_as_function(const StoredFunction& function, const std::function<void()>& action);

}  // namespace xq::pg
