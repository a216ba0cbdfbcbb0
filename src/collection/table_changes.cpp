#include "collection/table_changes.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace xq {
namespace {

// A notice should fit on a line or two.
constexpr std::size_t most_columns_named = 10;

void collect_columns(const StoredPath& path, std::vector<std::string>& columns) {
    if (path.column != StoredPath::no_column) {
        const StoredTable::ValueColumn& column = path.table->columns[path.column];
        columns.push_back(path.table->parts[column.part] + "." + column.name);
    }
    for (const StoredPath* child : path.children)
        collect_columns(*child, columns);
}

}  // namespace

TableChanges table_changes(const PathRecords& before, const PathRecords& after) {
    using Table = TableChanges::Table;
    TableChanges changes = {.existing = {std::string(documents_table)}};
    auto& existing = changes.existing;
    for (const PathRecord& record : before)
        existing.insert({record.table, record.column_table});
    existing.erase("");

    std::map<std::string, std::size_t> indexes;  // in one of the two lists
    const auto table_named = [&](const std::string& name, bool is_continuation) -> Table& {
        std::vector<Table>& tables = existing.contains(name) ? changes.widened : changes.created;
        const auto [entry, is_new] = indexes.try_emplace(name, tables.size());
        if (is_new)
            tables.push_back({name, is_continuation});
        return tables[entry->second];
    };
    for (const PathRecord& record : after) {
        if (!record.table.empty() && !existing.contains(record.table))
            table_named(record.table, false);
        if (!record.column.empty() &&
            (record.id > std::ssize(before) || before[record.id - 1].column.empty()))
            table_named(record.column_table, true).columns.push_back(record.column);
    }

    return changes;
}

std::vector<const StoredPath*> retired_elements(const Collection& before, const PathRecords& after) {
    std::vector<const StoredPath*> retired;
    for (const StoredPath& path : before.paths) {
        if (after[path.id - 1].is_retired && !after[path.parent->id - 1].is_retired)
            retired.push_back(&path);
    }
    return retired;
}

MoveNotice describe_move(const StoredPath& element, const Collection& after) {
    const std::vector<const StoredPath*>& siblings = after.paths_by_id.at(element.parent->id)->children;
    const StoredPath& entry = **std::find_if(
        siblings.begin(), siblings.end(),
        [&](const StoredPath* sibling) { return sibling->is_entry() && sibling->name == element.name; });
    std::vector<std::string> columns;
    collect_columns(element, columns);
    std::string list;
    for (std::size_t index = 0; index < std::min(columns.size(), most_columns_named); ++index)
        list += (index == 0 ? "" : ", ") + columns[index];
    if (columns.size() > most_columns_named)
        list += fmt::format(" and {} more", columns.size() - most_columns_named);
    return {fmt::format(R"(element "{}" repeats in "{}", and has moved to table "{}")", element.name.local(),
                        element.parent->name.local(), entry.leads_to->parts[0]),
            columns.empty() ? "" : fmt::format("Left empty: {}.", list),
            columns.empty() ? "" : "Indexes, constraints and views that use these columns have not moved."};
}

}  // namespace xq
