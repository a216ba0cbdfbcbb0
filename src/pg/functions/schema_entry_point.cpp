// xquery_schema().
#include "engine/document_schema.h"

#include "pg/catalog/server_database.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/memory.h"
#include "pg/runtime/session.h"
#include "pg/runtime/settings.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery_schema);
}

namespace xq::pg {
namespace {

// No statement runs, so the executor cannot check this.
void require_readable(const Table& table) {
    if (!table.is_readable)
        throw UsageError(ERRCODE_INSUFFICIENT_PRIVILEGE, "permission denied for " + table.description);
}

std::string schema_of(const std::string& name) {
    ServerDatabase database(current_search_path());
    const Document document = database.find_document(name, nullptr);
    if (const auto* table = std::get_if<const Table*>(&document)) {
        require_readable(**table);
        return xml_schema(**table);
    }
    if (const auto* stored = std::get_if<StoredDocument>(&document))
        return xml_schema(*stored, database);
    const auto* view = std::get_if<const StoredQuery*>(&document);
    if (!view)
        throw unknown_document(name, database, nullptr);
    std::string schema;
    database.run_as(**view, [&] {
        CompiledQuery query({.text = (*view)->text,
                             .kind = QueryRequest::Kind::view,
                             .goal = QueryRequest::Goal::compose,
                             .chain = {*view}},
                            {}, database);
        for (const BaseView& base : query.views)
            require_readable(base.table);
        schema = xml_schema(query);
    });
    return schema;
}

}  // namespace
}  // namespace xq::pg

using namespace xq::pg;

Datum xquery_schema(PG_FUNCTION_ARGS) {
    return called_by_server([&] {
        MemoryAccount account;
        account.limit = max_memory();
        Session session;
        std::string schema;
        {
            const Charging charging(account);
            const Session::Entered entered(session);
            schema = schema_of(to_utf8(varlena_bytes(PG_GETARG_DATUM(0))));
        }
        session.finish();
        return text_datum(schema);
    });
}
