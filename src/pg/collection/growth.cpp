#include "pg/collection/growth.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "exec/nodes/stored_reader.h"

#include "pg/catalog/server_database.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/session.h"

namespace xq::pg {
namespace {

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

}  // namespace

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
    for (const StoredPath* element : retired) {
        const MoveNotice notice = describe_move(*element, after);
        send_notice(notice.message, notice.detail, notice.hint);
    }
}

void fail_to_serialize(const CollectionSchema& schema) {
    throw UsageError(
        ERRCODE_T_R_SERIALIZATION_FAILURE,
        fmt::format(R"(could not serialize access due to a concurrent load into collection "{}")",
                    schema.name),
        "The transaction might succeed if retried.");
}

}  // namespace xq::pg
