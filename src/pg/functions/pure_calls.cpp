#include "pg/functions/pure_calls.h"

#include "eval/reach.h"
#include "syntax/parser.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/memory.h"
#include "pg/runtime/settings.h"

extern "C" {
#include "access/transam.h"
#include "nodes/supportnodes.h"
#include "optimizer/planner.h"

PG_FUNCTION_INFO_V1(xquery_support);
}

// Only reads_only_arguments() holds anything with a destructor, so the rest calls the server directly.
namespace xq::pg {
namespace {

using ::Node;  // and not the engine's

planner_hook_type next_planner = nullptr;

bool reads_only_arguments(Datum query) {
    return DatumGetBool(called_by_server([&] {
        MemoryAccount account = {.limit = max_memory()};
        const Charging charging(account);
        try {
            return BoolGetDatum(!find_outside_input(*parse_module(to_utf8(varlena_bytes(query)))));
        } catch (const Error&) {
            return BoolGetDatum(false);  // the call reports it, if it is ever made
        } catch (const LimitExceeded&) {
            return BoolGetDatum(false);
        }
    }));
}

// The arguments may still have names.
const Node* query_argument(const FuncExpr& call) {
    for (int index = 0; index < list_length(call.args); ++index) {
        const auto* argument = static_cast<const Node*>(list_nth(call.args, index));
        if (!IsA(argument, NamedArgExpr))
            return argument;
        if (const auto* named = reinterpret_cast<const NamedArgExpr*>(argument); named->argnumber == 0)
            return reinterpret_cast<const Node*>(named->arg);
    }
    return nullptr;
}

Oid find_twin(Oid function) {
    const Oid types[] = {TEXTOID, XMLOID, JSONBOID};
    const char* name = psprintf("%s_pure", get_func_name(function));
    const Oid twin = GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
                                     PointerGetDatum(buildoidvector(types, lengthof(types))),
                                     ObjectIdGetDatum(get_func_namespace(function)));
    // After a rename, that name could be anybody's function.
    const Oid extension = getExtensionOfObject(ProcedureRelationId, function);
    return OidIsValid(twin) && OidIsValid(extension) &&
                   getExtensionOfObject(ProcedureRelationId, twin) == extension
               ? twin
               : InvalidOid;
}

bool may_execute(Oid function) {
    return pg_proc_aclcheck(function, GetUserId(), ACL_EXECUTE) == ACLCHECK_OK;
}

// The function to call instead, if any. A call that takes no column stays: the planner would run its twin
// there and then, even in a branch that is never taken.
Oid pure_twin(const FuncExpr& call) {
    const Node* query = query_argument(call);
    if (!query || !IsA(query, Const) || !contain_var_clause(reinterpret_cast<Node*>(call.args)))
        return InvalidOid;
    const auto* text = reinterpret_cast<const Const*>(query);
    if (text->constisnull || text->consttype != TEXTOID || !reads_only_arguments(text->constvalue))
        return InvalidOid;
    const Oid twin = find_twin(call.funcid);
    return OidIsValid(twin) && may_execute(call.funcid) && may_execute(twin) ? twin : InvalidOid;
}

bool has_our_support(Oid function) {
    const Oid support = function < FirstNormalObjectId ? InvalidOid : get_func_support(function);
    if (!OidIsValid(support))
        return false;
    FmgrInfo found;
    fmgr_info(support, &found);
    return found.fn_addr == xquery_support;
}

// Another type may hide a domain, whose checks may call any function.
bool has_safe_columns(const RangeTblFunction& function) {
    for (int index = 0; index < list_length(function.funccoltypes); ++index) {
        if (list_nth_oid(function.funccoltypes, index) >= FirstGenbkiObjectId)
            return false;
    }
    return true;
}

bool replace_calls(Node* node, void* context) {
    // The server declares its walkers without their parameters.
    const auto walker = reinterpret_cast<bool (*)()>(reinterpret_cast<void (*)()>(replace_calls));
    if (!node)
        return false;
    if (IsA(node, Query))
        return query_tree_walker(reinterpret_cast<::Query*>(node), walker, context, 0);
    if (IsA(node, RangeTblFunction) && !has_safe_columns(*reinterpret_cast<RangeTblFunction*>(node)))
        return false;
    if (auto* call = reinterpret_cast<FuncExpr*>(node);
        IsA(node, FuncExpr) && has_our_support(call->funcid)) {
        if (const Oid twin = pure_twin(*call); OidIsValid(twin))
            call->funcid = twin;
    }
    return expression_tree_walker(node, walker, context);
}

PlannedStmt* plan(::Query* query, const char* text, int options, ParamListInfo parameters) {
    if (query->commandType == CMD_SELECT && (options & CURSOR_OPT_PARALLEL_OK) != 0)
        replace_calls(reinterpret_cast<Node*>(query), nullptr);
    return (next_planner ? next_planner : standard_planner)(query, text, options, parameters);
}

}  // namespace

void hook_planner() {
    next_planner = std::exchange(planner_hook, plan);
}

}  // namespace xq::pg

Datum xquery_support(PG_FUNCTION_ARGS) {
    auto* request = reinterpret_cast<SupportRequestSimplify*>(PG_GETARG_POINTER(0));
    // Only the hook sees the columns of a set.
    const bool is_scalar = IsA(request, SupportRequestSimplify) && !request->fcall->funcretset;
    const Oid twin = is_scalar ? xq::pg::pure_twin(*request->fcall) : InvalidOid;
    if (!OidIsValid(twin))
        PG_RETURN_POINTER(nullptr);
    auto* call = static_cast<FuncExpr*>(copyObjectImpl(request->fcall));
    call->funcid = twin;
    PG_RETURN_POINTER(call);
}
