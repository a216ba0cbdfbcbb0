#include "catalog/collection_view.h"

#include <fmt/core.h>

#include <algorithm>

namespace xq {

CollectionView::Part& CollectionView::describe(const StoredTable& table, std::size_t index) {
    Part& part = parts_[{&table, index}];
    if (part.view)
        return part;
    const std::string& name = table.parts[index];
    part.table = {};
    part.table.unqualified_name = database.quote_identifier(name);
    part.table.sql_name = database.quote_identifier(collection.name) + "." + part.table.unqualified_name;
    part.table.description = fmt::format(R"(table "{}")", name);
    part.table.name = QName(name);
    const auto add = [&](const std::string& column, SqlKind kind, bool is_nullable) {
        part.table.columns.push_back(
            {.sql_name = column,
             .description = fmt::format(R"(column "{}" of table "{}")", column, name),
             .name = QName(column),
             .type = &database.builtin_type(kind),
             .is_nullable = is_nullable});
    };
    add("node_id", SqlKind::integer, false);
    if (index == 0) {
        add("last_id", SqlKind::integer, false);
        add("layout", SqlKind::text, false);
        const bool holds_documents = &table == &collection.documents();
        add(holds_documents ? "uri" : "parent_id", holds_documents ? SqlKind::text : SqlKind::integer, false);
        add(holds_documents ? "namespaces" : "parent_code",
            holds_documents ? SqlKind::text : SqlKind::integer, false);
    }
    for (const StoredTable::ValueColumn& value : table.columns) {
        if (value.part == index)
            add(value.name, SqlKind::text, true);
    }
    part.table.key = {part.table.columns.data()};
    part.view = std::make_unique<BaseView>(part.table);
    return part;
}

BaseView& CollectionView::part(const StoredTable& table, std::size_t index) {
    return *describe(table, index).view;
}

const Column& CollectionView::column(const StoredTable& table, RowColumn column) {
    return describe(table, 0).table.columns[static_cast<std::size_t>(column)];
}

const Column& CollectionView::value_column(const StoredPath& path) {
    const StoredTable::ValueColumn& value = path.table->columns[path.column];
    const std::vector<Column>& columns = describe(*path.table, value.part).table.columns;
    return *std::find_if(columns.rbegin(), columns.rend(),
                         [&](const Column& column) { return column.sql_name == value.name; });
}

Statement& CollectionView::rows_from(const StoredTable& table, std::size_t index) {
    Part& part = describe(table, index);
    if (!part.rows) {
        SqlText text = {.parameters = {{&database.builtin_type(SqlKind::integer)}}, .walks_index = true};
        for (const Column& column : part.table.columns) {
            text.sql += (text.sql.empty() ? "SELECT " : ", ") + database.quote_identifier(column.sql_name);
            if (column.type->kind == SqlKind::integer)
                text.sql += "::pg_catalog.int8";
            text.results.push_back(column.type);
        }
        text.sql +=
            fmt::format("\nFROM {} AS t\nWHERE t.node_id OPERATOR(pg_catalog.>=) $1\nORDER BY t.node_id",
                        part.table.sql_name);
        part.rows = database.prepare(text);
    }
    return *part.rows;
}

}  // namespace xq
