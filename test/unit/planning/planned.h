// Plans queries against the fake database.
#pragma once

#include <regex>
#include <string>

#include "engine/query.h"
#include "unit/planning/fake_database.h"

namespace xq {

// What xquery_explain shows after the view tree.
inline std::string planned(FakeDatabase& database, const std::string& text,
                           Strategy strategy = Strategy::decorrelated) {
    const Variables variables = {{QName("n"), Atomic::integer(7)}, {QName("s"), Atomic::string("a%b")}};
    PreparedQuery prepared({.text = text, .strategy = strategy}, variables, database);
    std::string plan;
    for (const std::string& line : Query(prepared, {.variables = variables}).explain(false)) {
        if (!plan.empty() ||
            (!line.starts_with(' ') && !line.starts_with("Strategy") && !line.starts_with("View")))
            plan += line + "\n";
    }
    return plan;
}

inline std::string without_schemas(const std::string& sql) {
    static const std::regex qualified(R"(OPERATOR\(pg_catalog\.([^)]+)\)|pg_catalog\.|public\.)");
    return std::regex_replace(sql, qualified, "$1");
}

}  // namespace xq
