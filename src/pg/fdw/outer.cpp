#include "pg/fdw/outer.h"

#include <utility>

namespace xq::pg {
namespace {

const NestLoop* loop_around(const Plan* inner, const Plan* plan) {
    check_stack_depth();
    if (!plan)
        return nullptr;
    if (IsA(plan, SubqueryScan))
        return loop_around(inner, reinterpret_cast<const SubqueryScan*>(plan)->subplan);
    if (IsA(plan, NestLoop) &&
        (plan->righttree == inner || (IsA(plan->righttree, Memoize) && plan->righttree->lefttree == inner)))
        return reinterpret_cast<const NestLoop*>(plan);
    const NestLoop* found = loop_around(inner, plan->lefttree);
    return found ? found : loop_around(inner, plan->righttree);
}

bool can_be_scanned_twice(const Plan& plan) {
    const bool is_plain_scan = IsA(&plan, SeqScan) || IsA(&plan, IndexScan) || IsA(&plan, IndexOnlyScan) ||
                               IsA(&plan, BitmapHeapScan);
    auto* const exprs = reinterpret_cast<Node*>(list_concat_copy(plan.qual, plan.targetlist));
    return is_plain_scan && !plan.parallel_aware && !plan.initPlan && bms_is_empty(plan.allParam) &&
           !contain_subplans(exprs) && !contain_volatile_functions(exprs);
}

}  // namespace

void OuterRows::start(const ForeignScanState& inner) {
    EState* const state = inner.ss.ps.state;
    loop = loop_around(inner.ss.ps.plan, state->es_plannedstmt->planTree);
    if (!loop || state->es_epq_active || !can_be_scanned_twice(*loop->join.plan.lefttree))
        return;
    MemoryContext outer = MemoryContextSwitchTo(state->es_query_cxt);
    parameters = static_cast<ParamExecData*>(palloc0(list_length(loop->nestParams) * sizeof(ParamExecData)));
    scan = ExecInitNode(loop->join.plan.lefttree, state, 0);
    MemoryContextSwitchTo(outer);
}

bool OuterRows::next() {
    if (!scan)
        return false;
    // A scan sets itself up on its first call, in the current context.
    MemoryContext outer = MemoryContextSwitchTo(scan->state->es_query_cxt);
    TupleTableSlot* row = ExecProcNode(scan);
    MemoryContextSwitchTo(outer);
    if (TupIsNull(row)) {
        end();
        return false;
    }
    for (int index = 0; index < list_length(loop->nestParams); ++index) {
        const auto* parameter = static_cast<NestLoopParam*>(list_nth(loop->nestParams, index));
        parameters[index].value = slot_getattr(row, parameter->paramval->varattno, &parameters[index].isnull);
    }
    swap_parameters();
    return true;
}

void OuterRows::swap_parameters() {
    for (int index = 0; index < list_length(loop->nestParams); ++index) {
        const auto* parameter = static_cast<NestLoopParam*>(list_nth(loop->nestParams, index));
        std::swap(parameters[index], scan->state->es_param_exec_vals[parameter->paramno]);
    }
}

void OuterRows::end() {
    ExecEndNode(std::exchange(scan, nullptr));
}

}  // namespace xq::pg
