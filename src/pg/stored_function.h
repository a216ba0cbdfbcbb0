// Functions in LANGUAGE xquery, as the catalog has them.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "view/database.h"

#include "pg/names.h"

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
};

std::unique_ptr<StoredFunction> read_function(Oid oid);
void require_execute(const StoredFunction& function);
// As its definer and under its settings, if it has any.
void run_as_function(const StoredFunction& function, const std::function<void()>& action);

}  // namespace xq::pg
