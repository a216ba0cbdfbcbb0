// A row of xquery_sql().
#pragma once

#include <optional>
#include <string>

namespace xq {

struct ListedStatement {
    int node = 0;
    std::optional<int> parent;
    std::string sql;
};

}  // namespace xq
