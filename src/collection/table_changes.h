// What must happen to a collection's tables when its path table grows.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "collection/path_table.h"

namespace xq {

struct TableChanges {
    struct Table {
        std::string name;
        bool is_continuation;                   // it holds the columns that another had no room for
        std::vector<std::string> columns = {};  // those to add
    };

    std::set<std::string> existing;
    std::vector<Table> created = {};
    std::vector<Table> widened = {};
};

TableChanges table_changes(const PathRecords& before, const PathRecords& after);

// The outermost elements that were columns, and need a table now.
std::vector<const StoredPath*> retired_elements(const Collection& before, const PathRecords& after);

struct MoveNotice {
    std::string message;
    std::string detail;
    std::string hint;
};

MoveNotice describe_move(const StoredPath& element, const Collection& after);

}  // namespace xq
