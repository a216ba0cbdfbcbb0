// Names a collection's tables and columns after their nodes, in lower case so that SQL needs no quotes.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>

#include "collection/path_table.h"

namespace xq {

// However long its values, a row of so many fits a page once the server has moved the long ones out of it.
inline constexpr std::size_t max_value_columns = 250;

struct NameRules {
    std::function<bool(std::string_view)> fits;      // the server would not cut it short
    std::function<bool(std::string_view)> is_taken;  // by anything that keeps a table from having it
};

class StorageNames {
public:
    StorageNames(PathRecords& records, const NameRules& rules);

    std::string new_table(const QName& element, const QName& parent);
    // Gives a column to each of these paths in the rows of that top, in a further table where one is full.
    void add_columns(int top, const std::set<int>& paths);

private:
    using Taken = std::set<std::string, std::less<>>;

    // Of the rows of one top.
    struct Columns {
        Taken names;
        std::vector<std::pair<std::string, std::size_t>> parts;  // with the number of columns in each
    };

    Columns& columns_of(int top);
    std::string shortened(std::string_view name, std::string_view suffix = {}) const;
    std::string distinct(const std::string& name, const std::function<bool(std::string_view)>& is_free);
    bool is_free_table(std::string_view name) const;
    std::string take_table(const std::string& name);
    std::vector<std::string> column_candidates(int path) const;

    PathRecords& records_;
    const NameRules& rules_;
    Taken tables_;
    std::map<int, Columns> columns_;
    std::map<std::string, int> last_numbers_;  // for each name that has needed one, in the current scope
};

}  // namespace xq
