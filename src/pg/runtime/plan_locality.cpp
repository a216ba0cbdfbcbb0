#include "pg/runtime/plan_locality.h"

#include <cmath>

namespace xq::pg {
namespace {

// The planner blends sequential and random costs by its square, so this is nine tenths sequential.
constexpr double least_correlation = 0.95;

// By the last ANALYZE.
bool follows_its_rows(const RangeTblEntry& table, AttrNumber column) {
    if (table.rtekind != RTE_RELATION)
        return false;
    HeapTuple statistics = SearchSysCache3(STATRELATTINH, ObjectIdGetDatum(table.relid),
                                           Int16GetDatum(column), BoolGetDatum(false));
    if (!HeapTupleIsValid(statistics))
        return false;
    AttStatsSlot slot;
    bool follows = false;
    if (get_attstatsslot(&slot, statistics, STATISTIC_KIND_CORRELATION, InvalidOid, ATTSTATSSLOT_NUMBERS)) {
        follows = slot.nnumbers == 1 && std::fabs(slot.numbers[0]) >= least_correlation;
        free_attstatsslot(&slot);
    }
    ReleaseSysCache(statistics);
    return follows;
}

// 0 for an expression.
AttrNumber first_column(Oid index) {
    HeapTuple tuple = SearchSysCache1(INDEXRELID, ObjectIdGetDatum(index));
    if (!HeapTupleIsValid(tuple))
        return InvalidAttrNumber;
    const AttrNumber column = reinterpret_cast<Form_pg_index>(GETSTRUCT(tuple))->indkey.values[0];
    ReleaseSysCache(tuple);
    return column;
}

bool has_rising_keys(const NestLoop& loop, const List* tables) {
    for (int position = 0; position < list_length(loop.nestParams); ++position) {
        const Var* key = list_nth_node(NestLoopParam, loop.nestParams, position)->paramval;
        if (key->varnosyn == 0 || !follows_its_rows(*rt_fetch(key->varnosyn, tables), key->varattnosyn))
            return false;
    }
    return loop.nestParams != NIL;
}

bool is_in_physical_order(const ::Plan* plan, const List* tables) {
    check_stack_depth();
    if (!plan)
        return true;
    switch (nodeTag(plan)) {
    case T_IndexScan:
    case T_IndexOnlyScan: {
        const Oid index = IsA(plan, IndexScan) ? reinterpret_cast<const IndexScan*>(plan)->indexid
                                               : reinterpret_cast<const IndexOnlyScan*>(plan)->indexid;
        return follows_its_rows(*rt_fetch(reinterpret_cast<const Scan*>(plan)->scanrelid, tables),
                                first_column(index));
    }
    case T_NestLoop:
        if (!has_rising_keys(*reinterpret_cast<const NestLoop*>(plan), tables))
            return false;
        [[fallthrough]];
    case T_MergeJoin:
    case T_Material:
    case T_Memoize:
    case T_IncrementalSort:
    case T_Result:
        return is_in_physical_order(plan->lefttree, tables) && is_in_physical_order(plan->righttree, tables);
    default:
        return false;
    }
}

}  // namespace

bool reads_in_physical_order(const PlannedStmt& statement) {
    return statement.subplans == NIL && is_in_physical_order(statement.planTree, statement.rtable);
}

}  // namespace xq::pg
