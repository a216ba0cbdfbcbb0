// Plans a scan of a source: the equalities on its input columns become the search, and are checked again.
//
// The server calls these functions, and nothing in them throws or has a destructor.
#include "pg/fdw/routines.h"

namespace xq::pg {
namespace {

// Nothing is known of a service but that a call is slow, and that a call without a search will likely fail.
constexpr double rows_of_a_search = 10;
constexpr Cost cost_of_a_call = 100;
constexpr Cost cost_without_search = 1e9;

Expr* without_relabeling(void* node) {
    auto* expr = static_cast<Expr*>(node);
    return IsA(expr, RelabelType) ? castNode(RelabelType, expr)->arg : expr;
}

// Its number, if the expression is one of the source's input columns; otherwise zero.
AttrNumber input_column(void* node, const RelOptInfo* source) {
    Expr* expr = without_relabeling(node);
    if (!IsA(expr, Var))
        return 0;
    const Var* column = castNode(Var, expr);
    const bool is_own = column->varno == static_cast<int>(source->relid) && column->varlevelsup == 0;
    return is_own && column->varattno > 0 ? column->varattno : AttrNumber{0};
}

bool is_equality(Oid op, void* column) {
    const TypeCacheEntry* type =
        lookup_type_cache(getBaseType(exprType(static_cast<Node*>(column))), TYPECACHE_BTREE_OPFAMILY);
    return OidIsValid(type->btree_opf) &&
           get_op_opfamily_strategy(op, type->btree_opf) == BTEqualStrategyNumber;
}

List* search_node(SearchNode kind) {
    return lappend(nullptr, makeInteger(static_cast<int>(kind)));
}

struct SearchBuilder {
    List* test(SearchNode kind, Oid op, void* column, void* value) {
        const AttrNumber number = input_column(column, source);
        auto* node = static_cast<Node*>(value);
        if (number == 0 || !is_equality(op, column) || contain_volatile_functions(node) ||
            bms_overlap(pull_varnos(root, node), source->relids))
            return nullptr;
        values = lappend(values, value);
        return lappend(lappend(search_node(kind), makeInteger(number)), makeInteger(list_length(values) - 1));
    }

    // Null if the conditions give nothing to search by.
    List* combine(SearchNode kind, const List* conditions) {
        List* node = search_node(kind);
        for (int index = 0; index < list_length(conditions); ++index) {
            List* part = search_of(static_cast<Node*>(list_nth(conditions, index)));
            if (!part && kind == SearchNode::any)
                return nullptr;
            node = part ? lappend(node, part) : node;
        }
        return list_length(node) > 1 ? node : nullptr;
    }

    List* search_of(Node* condition) {
        check_stack_depth();
        if (IsA(condition, RestrictInfo))
            return search_of(reinterpret_cast<Node*>(castNode(RestrictInfo, condition)->clause));
        if (is_andclause(condition) || is_orclause(condition))
            return combine(is_andclause(condition) ? SearchNode::all : SearchNode::any,
                           castNode(BoolExpr, condition)->args);
        if (IsA(condition, ScalarArrayOpExpr)) {
            const ScalarArrayOpExpr* in = castNode(ScalarArrayOpExpr, condition);
            return in->useOr ? test(SearchNode::equal_any, in->opno, linitial(in->args), lsecond(in->args))
                             : nullptr;
        }
        if (!IsA(condition, OpExpr) || list_length(castNode(OpExpr, condition)->args) != 2)
            return nullptr;
        const OpExpr* op = castNode(OpExpr, condition);
        List* found = test(SearchNode::equal, op->opno, linitial(op->args), lsecond(op->args));
        return found ? found : test(SearchNode::equal, op->opno, lsecond(op->args), linitial(op->args));
    }

    PlannerInfo* root;
    RelOptInfo* source;
    List* values = nullptr;
};

void estimate_size(PlannerInfo* /*root*/, RelOptInfo* source, Oid /*relation*/) {
    source->rows = rows_of_a_search;
}

// A join on an input column must bind it, since the source gives other tuples when it is left open. So each
// condition that a path leaves out costs more than any plan with it.
void add_source_path(PlannerInfo* root, RelOptInfo* source, const List* joins, Relids outer) {
    int left_out =
        SearchBuilder{root, source}.combine(SearchNode::all, source->baserestrictinfo) || outer ? 0 : 1;
    for (int index = 0; index < list_length(joins); ++index) {
        const auto* join = static_cast<RestrictInfo*>(list_nth(joins, index));
        left_out += bms_is_subset(join->clause_relids, bms_union(outer, source->relids)) ? 0 : 1;
    }
    const Cost start = cost_of_a_call + left_out * cost_without_search;
    add_path(source,
             &create_foreignscan_path(root, source, nullptr, source->rows, start, start + source->rows,
                                      nullptr, bms_union(outer, source->lateral_relids), nullptr, nullptr)
                  ->path);
}

bool is_this_column(PlannerInfo* /*root*/, RelOptInfo* source, EquivalenceClass* /*equals*/,
                    EquivalenceMember* member, void* number) {
    return input_column(member->em_expr, source) == *static_cast<AttrNumber*>(number);
}

// The join conditions that give the source a value from other relations.
List* searchable_joins(PlannerInfo* root, RelOptInfo* source) {
    List* candidates = list_copy(source->joininfo);
    for (AttrNumber number = 1; source->has_eclass_joins && number <= source->max_attr; ++number)
        candidates =
            list_concat(candidates, generate_implied_equalities_for_column(
                                        root, source, is_this_column, &number, source->lateral_referencers));
    List* joins = nullptr;
    for (int index = 0; index < list_length(candidates); ++index) {
        auto* join = static_cast<RestrictInfo*>(list_nth(candidates, index));
        if (join_clause_is_movable_to(join, source) &&
            SearchBuilder{root, source}.search_of(reinterpret_cast<Node*>(join)))
            joins = lappend(joins, join);
    }
    return joins;
}

void add_paths(PlannerInfo* root, RelOptInfo* source, Oid /*relation*/) {
    const List* joins = searchable_joins(root, source);
    add_source_path(root, source, joins, nullptr);
    Relids all_outer = nullptr;
    for (int index = 0; index < list_length(joins); ++index) {
        Relids outer =
            bms_difference(static_cast<RestrictInfo*>(list_nth(joins, index))->clause_relids, source->relids);
        add_source_path(root, source, joins, outer);
        all_outer = bms_union(all_outer, outer);
    }
    if (list_length(joins) > 1)
        add_source_path(root, source, joins, all_outer);
}

ForeignScan* make_plan(PlannerInfo* root, RelOptInfo* source, Oid /*relation*/, ForeignPath* /*path*/,
                       List* targets, List* restrictions, Plan* outer_plan) {
    List* conditions = extract_actual_clauses(restrictions, false);
    SearchBuilder builder = {root, source};
    List* search = builder.combine(SearchNode::all, conditions);
    return make_foreignscan(targets, conditions, source->relid, builder.values,
                            search ? search : search_node(SearchNode::all), nullptr, nullptr, outer_plan);
}

}  // namespace

bool is_source_routine(const FdwRoutine& routine) {
    return routine.GetForeignPlan == make_plan;
}

void add_planner_routines(FdwRoutine& routine) {
    routine.GetForeignRelSize = estimate_size;
    routine.GetForeignPaths = add_paths;
    routine.GetForeignPlan = make_plan;
}

}  // namespace xq::pg
