#include "pg/collection_growth.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "view/stored_reader.h"

#include "pg/errors.h"
#include "pg/guard.h"
#include "pg/server_database.h"
#include "pg/session.h"

namespace xq::pg {
namespace {

constexpr std::size_t most_columns_named = 10;

// Text in a layout that looks like the token only costs a document that did not need it.
std::set<Position> documents_with(const CollectionSchema& schema,
                                  const std::vector<const StoredPath*>& elements) {
    std::set<Position> documents;
    for (const StoredPath* element : elements) {
        for (const std::vector<std::string>& row : select_text(
                 fmt::format(
                     "SELECT node_id FROM {} WHERE (node_id OPERATOR(pg_catalog.>>) {shift}) "
                     "OPERATOR(pg_catalog.=) ANY (SELECT node_id OPERATOR(pg_catalog.>>) {shift} FROM {} "
                     "WHERE layout OPERATOR(pg_catalog.~) $1)",
                     schema.qualified(documents_table), schema.qualified(element->table->parts[0]),
                     fmt::arg("shift", document_shift)),
                 {fmt::format("<{}[^0-9]", element->id)}))
            documents.insert(integer_of(row[0]));
    }
    return documents;
}

// The old rows are read in a snapshot from before they were deleted.
void shred_again(const CollectionSchema& schema, Position document, const Collection& before,
                 const Collection& after, ServerDatabase& database, RowWriter& rows, MarkupNotes& notes) {
    delete_rows(schema, before, document);
    Shredder shredder(after, document, rows, notes);
    replay_document(database, before, document, shredder);
    const DocumentRow row = shredder.finish();
    execute_sql(fmt::format("UPDATE {} SET last_id = $2::bigint, layout = $3 "
                            "WHERE node_id OPERATOR(pg_catalog.=) $1::bigint",
                            schema.qualified(documents_table)),
                {std::to_string(document), std::to_string(row.last_id), row.layout});
}

void collect_columns(const StoredPath& path, std::vector<std::string>& columns) {
    if (path.column != StoredPath::no_column) {
        const StoredTable::ValueColumn& column = path.table->columns[path.column];
        columns.push_back(path.table->parts[column.part] + "." + column.name);
    }
    for (const StoredPath* child : path.children)
        collect_columns(*child, columns);
}

void announce_move(const StoredPath& element, const Collection& after) {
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
    send_notice(
        fmt::format(R"(element "{}" repeats in "{}", and has moved to table "{}")", element.name.local(),
                    element.parent->name.local(), entry.leads_to->parts[0]),
        columns.empty() ? "" : fmt::format("Left empty: {}.", list),
        columns.empty() ? "" : "Indexes, constraints and views that use these columns have not moved.");
}

}  // namespace

std::vector<const StoredPath*> retired_elements(const Collection& before, const PathRecords& after) {
    std::vector<const StoredPath*> retired;
    for (const StoredPath& path : before.paths) {
        if (after[path.id - 1].is_retired && !after[path.parent->id - 1].is_retired)
            retired.push_back(&path);
    }
    return retired;
}

void move_retired_elements(const CollectionSchema& schema, const std::vector<const StoredPath*>& retired,
                           const Collection& before, const Collection& after, RowWriter& rows,
                           MarkupNotes& notes) {
    if (retired.empty())
        return;
    // Rows that a policy hides would be lost. With this setting they are an error.
    with_setting("row_security", "off", [&] {
        with_snapshot(Seeing::statement, [&] {
            const std::set<Position> documents = documents_with(schema, retired);
            if (IsolationUsesXactSnapshot()) {
                with_snapshot(Seeing::latest, [&] {
                    if (documents_with(schema, retired) != documents)
                        fail_to_serialize(schema);
                });
            }
            Session session;
            {
                const Session::Entered entered(session);
                ServerDatabase database({});
                for (const Position document : documents)
                    shred_again(schema, document, before, after, database, rows, notes);
            }
            session.finish();
            rows.flush();
        });
    });
    for (const StoredPath* element : retired)
        announce_move(*element, after);
}

void fail_to_serialize(const CollectionSchema& schema) {
    throw UsageError(
        ERRCODE_T_R_SERIALIZATION_FAILURE,
        fmt::format(R"(could not serialize access due to a concurrent load into collection "{}")",
                    schema.name),
        "The transaction might succeed if retried.");
}

}  // namespace xq::pg
