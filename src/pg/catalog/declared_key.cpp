#include "pg/catalog/declared_key.h"

#include <algorithm>

#include "pg/runtime/guard.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery_key);
}

namespace xq::pg {
namespace {

const FuncExpr* key_call(const ConstrCheck& check) {
    const auto* call = static_cast<const FuncExpr*>(stringToNode(check.ccbin));
    if (!check.ccvalid || !IsA(call, FuncExpr) || call->funcid < FirstNormalObjectId)
        return nullptr;
    const char* name = get_func_name(call->funcid);
    return name && strcmp(name, "xquery_key") == 0 ? call : nullptr;
}

AttrNumber key_column(const void* argument, Relation relation, const ConstrCheck& check) {
    const auto* column = static_cast<const Var*>(argument);
    if (!IsA(column, Var) || column->varattno <= 0 ||
        !OidIsValid(lookup_type_cache(column->vartype, TYPECACHE_CMP_PROC)->cmp_proc))
        ereport(ERROR, errcode(ERRCODE_INVALID_TABLE_DEFINITION),
                errmsg(R"(constraint "%s" of "%s" does not declare a key)", check.ccname,
                       RelationGetRelationName(relation)),
                errdetail("Each argument of xquery_key() must be a column of a type that can be sorted."));
    return column->varattno;
}

}  // namespace

std::vector<AttrNumber> declared_key(Relation relation) {
    const TupleConstr* constraints = RelationGetDescr(relation)->constr;
    std::vector<AttrNumber> key;
    for (int index = 0; constraints && index < constraints->num_check && key.empty(); ++index) {
        const ConstrCheck& check = constraints->check[index];
        const FuncExpr* call = call_server([&] { return key_call(check); });
        for (int position = 0; call && position < list_length(call->args); ++position) {
            const AttrNumber column =
                call_server([&] { return key_column(list_nth(call->args, position), relation, check); });
            if (std::ranges::find(key, column) == key.end())
                key.push_back(column);
        }
    }
    return key;
}

}  // namespace xq::pg

// Where the server does enforce the constraint, it can at least keep NULL out.
Datum xquery_key(PG_FUNCTION_ARGS) {
    PG_RETURN_BOOL(std::none_of(fcinfo->args, fcinfo->args + PG_NARGS(),
                                [](const NullableDatum& argument) { return argument.isnull; }));
}
