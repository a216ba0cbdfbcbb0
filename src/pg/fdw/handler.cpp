// The wrapper's entry points: its handler and validator, IMPORT FOREIGN SCHEMA, and xquery_parse_pdb().
#include "pg/fdw/routines.h"

#include <fmt/core.h>

#include "source/kinds/kinds.h"
#include "source/kinds/pdb_entry.h"

#include "pg/catalog/catalog.h"
#include "pg/fdw/catalog.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/memory.h"
#include "pg/runtime/settings.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery_wrapper_handler);
PG_FUNCTION_INFO_V1(xquery_wrapper_validator);
PG_FUNCTION_INFO_V1(xquery_parse_pdb);
}

namespace xq::pg {
namespace {

source::Level level_of(Oid catalog) {
    switch (catalog) {
    case ForeignServerRelationId:
        return source::Level::server;
    case UserMappingRelationId:
        return source::Level::user;
    case ForeignTableRelationId:
        return source::Level::table;
    case AttributeRelationId:
        return source::Level::column;
    default:
        return source::Level::wrapper;
    }
}

// The validator gets all options that remain, so without the role no option beside these can be altered
// either.
void require_privilege_to_set(const std::string& option) {
    const source::Privilege privilege = source::privilege_to_set(option);
    const bool runs_program = privilege == source::Privilege::execute_program;
    const Oid role = runs_program ? ROLE_PG_EXECUTE_SERVER_PROGRAM : ROLE_PG_READ_SERVER_FILES;
    if (privilege != source::Privilege::none &&
        !call_server([&] { return has_privs_of_role(GetUserId(), role); }))
        throw UsageError(
            ERRCODE_INSUFFICIENT_PRIVILEGE,
            fmt::format(R"(only roles with privileges of {} may set option "{}", or alter options beside it)",
                        runs_program ? "pg_execute_server_program" : "pg_read_server_files", option));
}

std::string create_statement(const source::BuiltInTable& table, const std::string& server) {
    std::string columns;
    for (const auto& [name, sql_type] : table.inputs)
        columns += fmt::format("{} {}, ", name, sql_type);
    return fmt::format("CREATE FOREIGN TABLE {} ({}{} pg_catalog.xml) SERVER {}{}", table.name, columns,
                       record_column, quote_name(server),
                       table.options.empty() ? "" : fmt::format(" OPTIONS ({})", table.options));
}

// The server itself applies LIMIT TO and EXCEPT.
List* import_schema(ImportForeignSchemaStmt* statement, Oid server_id) {
    const Datum commands = called_by_server([&] {
        const ForeignServer* server = call_server([&] { return GetForeignServer(server_id); });
        const source::Kind& kind = source::kind_of(options_of(server->options));
        if (kind.tables.empty())
            throw UsageError(ERRCODE_FDW_NO_SCHEMAS, "this kind of source has no tables to import",
                             "Describe them with CREATE FOREIGN TABLE.");
        if (std::string_view(statement->remote_schema) != "sources")
            throw UsageError(
                ERRCODE_FDW_SCHEMA_NOT_FOUND,
                fmt::format(R"(foreign schema "{}" does not exist)", to_utf8(statement->remote_schema)),
                R"(The tables are in "sources".)");
        source::check_options(options_of(statement->options), source::Level::wrapper);
        List* list = nullptr;
        for (const source::BuiltInTable& table : kind.tables) {
            const std::string sql = from_utf8(create_statement(table, to_utf8(server->servername)));
            list = call_server([&] { return lappend(list, pstrdup(sql.c_str())); });
        }
        return PointerGetDatum(list);
    });
    return reinterpret_cast<List*>(DatumGetPointer(commands));
}

}  // namespace

}  // namespace xq::pg

using namespace xq::pg;

Datum xquery_wrapper_handler(PG_FUNCTION_ARGS [[maybe_unused]]) {
    FdwRoutine* routine = makeNode(FdwRoutine);
    add_planner_routines(*routine);
    add_executor_routines(*routine);
    routine->ImportForeignSchema = import_schema;
    PG_RETURN_POINTER(routine);
}

Datum xquery_wrapper_validator(PG_FUNCTION_ARGS) {
    return called_by_server([&] {
        const xq::source::Options options =
            options_of(call_server([&] { return untransformRelOptions(PG_GETARG_DATUM(0)); }));
        for (const auto& [name, value] : options)
            require_privilege_to_set(name);
        xq::source::check_options(options, level_of(PG_GETARG_OID(1)));
        return Datum{0};
    });
}

Datum xquery_parse_pdb(PG_FUNCTION_ARGS) {
    return called_by_server([&] {
        MemoryAccount account = {.limit = max_memory()};
        const Charging charging(account);
        return xml_datum(xq::source::parse_pdb(to_utf8(varlena_bytes(PG_GETARG_DATUM(0)))).markup());
    });
}
