// The validator of LANGUAGE xquery and LANGUAGE ddxmi: checks a body at CREATE, and records what it depends
// on.
#include <set>
#include <tuple>

#include "mediator/check.h"
#include "syntax/places.h"

#include "pg/catalog/signature.h"
#include "pg/runtime/call.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/settings.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery_validator);
}

namespace xq::pg {
namespace {

using Dependencies = std::set<std::tuple<Oid, Oid, int>>;  // catalog, object, column

// Anyone who may call a function may also call the validator on it, and must not add to its dependencies.
bool is_being_defined(Oid function) {
    HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
    const bool is_new = TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetRawXmin(tuple->t_data));
    ReleaseSysCache(tuple);
    return is_new && pg_proc_ownercheck(function, GetUserId());
}

void record(Oid function, const Dependencies& dependencies) {
    if (!call_server([&] { return is_being_defined(function); }))
        return;
    const ObjectAddress self = {ProcedureRelationId, function, 0};
    for (const auto& [catalog, oid, column] : dependencies) {
        const ObjectAddress other = {catalog, oid, column};
        call_server([&] { recordDependencyOn(&self, &other, DEPENDENCY_NORMAL); });
    }
}

void add_columns(BaseViews& views, const ServerDatabase& database, Dependencies& dependencies) {
    for (const BaseView& view : views) {
        const Oid relation = database.oid_of(view.table);
        for (const Column* column : view.read_columns()) {
            const std::string name = from_utf8(column->sql_name);
            dependencies.emplace(RelationRelationId, relation,
                                 call_server([&] { return get_attnum(relation, name.c_str()); }));
        }
    }
}

bool leads_to(Oid function, Oid goal, ServerDatabase& database) {
    std::set<Oid> reached = {function};
    for (std::vector<Oid> waiting = {function}; !waiting.empty();) {
        const Oid next = waiting.back();
        waiting.pop_back();
        for (const auto& [named, is_function] : database.named_in(database.function(next))) {
            if (is_function && reached.insert(named).second)
                waiting.push_back(named);
        }
    }
    return reached.contains(goal);
}

void check_body(const StoredFunction& function, const FunctionSignature& signature, ServerDatabase& database,
                Dependencies& dependencies) {
    using Kind = QueryRequest::Kind;
    const Kind kind = signature.is_library() ? Kind::library : signature.is_view() ? Kind::view : Kind::query;
    Variables variables;
    for (const FunctionSignature::Input& input : signature.inputs)
        variables.emplace_back(input.variable, Sequence());
    CompiledQuery query({function.text, kind, QueryRequest::Goal::check, Strategy::automatic, {&function}},
                        variables, database);
    add_columns(query.views, database, dependencies);
    if (const std::optional<Error>& unknown = query.links.unknown)
        with_places(query.module, [&] { throw Error(*unknown); });
}

// A restore turns check_function_bodies off, and creates functions before it grants any privileges.
void validate(Oid oid) {
    const FunctionSignature signature = read_signature(oid);
    MemoryAccount account = {.limit = max_memory()};
    const Charging charging(account);
    Session session;
    const Session::Entered entered(session);
    ServerDatabase database({});
    if (!check_function_bodies)
        database.ignore_privileges();

    const StoredFunction& function = database.function(oid);
    Dependencies dependencies;
    for (const Oid called : function.sql_functions)
        dependencies.emplace(ProcedureRelationId, called, 0);
    if (function.mapping && check_function_bodies)
        mediator::check_mapping(*function.mapping, &function, database);
    try {
        check_body(function, signature, database, dependencies);
    } catch (const Error&) {
        if (check_function_bodies)
            throw;
    }
    // Modules may import each other, but pg_dump could not put such a cycle in order.
    for (const auto& [named, is_function] : database.named_in(function)) {
        if (!is_function || !leads_to(named, oid, database))
            dependencies.emplace(is_function ? ProcedureRelationId : RelationRelationId, named, 0);
    }
    record(oid, dependencies);
    session.finish();
}

}  // namespace
}  // namespace xq::pg

Datum xquery_validator(PG_FUNCTION_ARGS) {
    if (!CheckFunctionValidatorAccess(fcinfo->flinfo->fn_oid, PG_GETARG_OID(0)))
        PG_RETURN_VOID();
    return xq::pg::called_by_server([&] {
        xq::pg::validate(PG_GETARG_OID(0));
        return Datum{0};
    });
}
