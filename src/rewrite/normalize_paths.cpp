#include "eval/traits.h"
#include "rewrite/focus.h"
#include "rewrite/normalizer.h"
#include "syntax/walk.h"

namespace xq {
namespace {

// No path leaves its row here: such a table is never cut into tuples.
bool stays_in_row(const Expr& expr, const Variable* row) {
    check_stack();
    switch (expr.kind) {
    case ExprKind::variable:
        return &variable_of(expr) == row;
    case ExprKind::context_item:
        return !row;
    case ExprKind::step:
    case ExprKind::filter:
        return stays_in_row(expr[0], row);
    case ExprKind::path:
        return stays_in_row(expr[0], row) && stays_in_row(expr[1], nullptr);
    case ExprKind::sequence:
    case ExprKind::node_union:
    case ExprKind::node_intersect:
    case ExprKind::node_except:
        return !row && std::all_of(expr.operands.begin(), expr.operands.end(),
                                   [](const Expr* part) { return stays_in_row(*part, nullptr); });
    default:
        return false;
    }
}

// Of all its tuples, or of those that pass some where clauses; otherwise null.
const Scan* filtered_table(const Expr& expr) {
    if (expr.kind != ExprKind::flwor)
        return tuple_scan(expr);
    const Expr& loop = expr[0];
    const bool only_filters =
        loop.kind == ExprKind::for_clause && loop.variables.size() == 1 && !loop.variables[0]->type &&
        !loop.as<ForOptions>().allowing_empty && is_use_of(*expr.operands.back(), *loop.variables[0]) &&
        std::all_of(expr.operands.begin() + 1, expr.operands.end() - 1,
                    [](const Expr* clause) { return clause->kind == ExprKind::where_clause; });
    return only_filters ? tuple_scan(loop[0]) : nullptr;
}

bool works_on_first_operand(const Expr& expr) {
    return has_own_focus(expr, 1) || twin_of(expr).is_summary() || calls(expr, Twin::distinct_values) ||
           calls(expr, Twin::first_item) || calls(expr, Twin::slice);
}

}  // namespace

// f(let $x := V return R)  =  let $x := V return f(R)
Expr* Normalizer::visit_chained(Expr* expr) {
    Expr* input = expr->operands[0] = visit(expr->operands[0]);
    if (works_on_first_operand(*expr)) {
        if (after_lets(*input) && (has_scan(*input) || is_relational(*input->operands.back()))) {
            expr->operands[0] = input->operands.back();
            input->operands.back() = visit(expr);
            return input;
        }
        const bool is_path = expr->kind == ExprKind::step || expr->kind == ExprKind::path;
        if (Expr* stored = is_path ? rewrite_stored_step(expr) : nullptr)
            return stored;
        Expr* rewritten = expr->kind == ExprKind::step         ? rewrite_step(expr)
                          : expr->kind == ExprKind::path       ? rewrite_path(expr)
                          : expr->kind == ExprKind::simple_map ? rewrite_map(expr)
                          : expr->kind == ExprKind::filter     ? rewrite_filter(expr)
                                                               : rewrite_call(expr);
        if (rewritten)
            return rewritten;
    }
    for (Expr*& operand : expr->operands)
        operand = visit(operand);
    Expr* combined = expr->kind >= ExprKind::node_union && expr->kind <= ExprKind::node_except
                         ? rewrite_set(expr)
                         : nullptr;
    return combined ? combined : expr;
}

// T[A] except T[B]  =  T[A and not(B)], and likewise for union and intersect
Expr* Normalizer::rewrite_set(Expr* set) {
    const Scan* left = filtered_table((*set)[0]);
    const Scan* right = filtered_table((*set)[1]);
    if (!left || !right || &left->view != &right->view)
        return nullptr;
    const ExprBuilder build(module_, *set);
    Variable& row = build.variable(*body_);
    std::vector<Expr*> tests;
    for (const Expr* side : set->operands) {
        Expr* test = build.literal(Atomic::boolean(true));
        for (std::size_t index = 1; side->kind == ExprKind::flwor && index + 1 < side->operands.size();
             ++index) {
            Renaming renaming = {{(*side)[0].variables[0], &row}};
            Expr* own = copy_expr(module_, *body_, (*side)[index][0], renaming);
            test = index == 1 ? own : build.make(ExprKind::logical_and, {test, own});
        }
        tests.push_back(test);
    }
    if (set->kind == ExprKind::node_except)
        tests[1] = build.call("not", {tests[1]});
    Expr* test =
        build.make(set->kind == ExprKind::node_union ? ExprKind::logical_or : ExprKind::logical_and, tests);
    Expr* table = module_.add_expr(first_domain((*set)[0]));
    return visit(build.flwor({build.for_clause(row, table), build.where_clause(test)}, build.use(row)));
}

// Distinct tuples in document order.
bool Normalizer::is_rows(const Expr& expr) const {
    check_stack();
    return tuple_scan(expr) || (is_sorting_step(expr) && yields_tuples(expr)) ||
           (is_row_loop(expr) && expr.operands.back()->kind == ExprKind::variable);
}

// "for $row in ROWS where ... return $row/path"
bool Normalizer::is_row_loop(const Expr& expr) const {
    if (expr.kind != ExprKind::flwor || expr[0].kind != ExprKind::for_clause ||
        expr[0].as<ForOptions>().allowing_empty || !is_rows(expr[0][0]))
        return false;
    const auto is_per_row = [](const Expr* clause) {
        return clause->kind == ExprKind::where_clause || clause->kind == ExprKind::let_clause;
    };
    return std::all_of(expr.operands.begin() + 1, expr.operands.end() - 1, is_per_row) &&
           stays_in_row(*expr.operands.back(), expr[0].variables[0]);
}

// The same nodes as a row loop, in document order; or null.
Expr* Normalizer::loop_over_rows(Expr* input) {
    if (!is_relational(*input))
        return nullptr;
    if (is_row_loop(*input))
        return input;
    if (!yields_tuples(*input))
        return nullptr;
    const ExprBuilder build(module_, *input);
    Variable& row = build.variable(*body_);
    single_items_.insert(&row);
    Expr* rows = is_rows(*input) ? input : build.step(input, Axis::self);
    Expr* loop = build.for_clause(row, rows);
    content_.learn_clause(*loop);
    return build.flwor({loop}, build.use(row));
}

// ROWS/step  =  for $row in ROWS return $row/step
// Not for any tuples: after a join or an order by, the path would have sorted them and dropped duplicates.
Expr* Normalizer::rewrite_step(Expr* step) {
    if (const Scan* scan = operator_of<Scan>(step_origin(*step)); scan && scan->level != Scan::Level::tuples)
        return step_from_top(step, *scan);
    Expr* loop = is_sorting_step(*step) ? nullptr : loop_over_rows(step->operands[0]);
    if (!loop)
        return nullptr;
    step->operands[0] = loop->operands.back();
    loop->operands.back() = visit(step);
    return loop;
}

// From the document or the root element, down to the root, the tuples, or into the tuples.
Expr* Normalizer::step_from_top(Expr* step, const Scan& scan) {
    const ViewTree& tree = scan.view.tree;
    const Step detail = step->as<Step>();
    const std::vector<const ViewNode*> reached =
        reach(scan.level == Scan::Level::document ? tree.document() : tree.root(), *step);
    const auto reaches = [&](const ViewNode& node) {
        return std::find(reached.begin(), reached.end(), &node) != reached.end();
    };
    if (scan.view.leaves_rows || (detail.axis != Axis::child && detail.axis != Axis::descendant) ||
        detail.test.type || reached.empty())
        return nullptr;

    const ExprBuilder build(module_, *step);
    const auto scan_of = [&](Scan::Level level) {
        return build.planned(std::make_shared<Scan>(scan.view, level));
    };
    const auto predicates = std::span(step->operands).subspan(1);
    if (reached.size() == 1 && !reached[0]->column) {
        Expr* result = scan_of(reaches(tree.root()) ? Scan::Level::root : Scan::Level::tuples);
        for (Expr* predicate : predicates)
            result = ExprBuilder(module_, *predicate).make(ExprKind::filter, {result, predicate});
        return visit(result);
    }

    const bool counts = std::any_of(predicates.begin(), predicates.end(),
                                    [](Expr* predicate) { return is_positional(*predicate); });
    // Positions after "//" count within each parent, and the parents of tuples are not among the tuples.
    if (reaches(tree.root()) || (counts && (detail.axis == Axis::descendant || reaches(tree.tuple()))))
        return nullptr;
    step->operands[0] = scan_of(Scan::Level::tuples);
    if (reaches(tree.tuple()))
        step->as<Step>().axis = Axis::descendant_or_self;
    else if (detail.axis == Axis::child)
        step->operands[0] = build.step(step->operands[0], Axis::descendant_or_self);
    return visit(step);
}

// ROWS/E  =  for $row in ROWS return $row/E
// where E stays in the row or gives values, and does not ask for its position among all rows.
Expr* Normalizer::rewrite_path(Expr* path) {
    Expr* right = path->operands[1];
    const bool gives_values = needs_no_sorting(*right);
    if ((!gives_values && !stays_in_row(*right, nullptr)) || uses_position(*right) || hides_focus(*right))
        return nullptr;
    // Such a path neither sorts its left side nor drops its duplicates.
    if (gives_values && yields_tuples((*path)[0]) && !is_rows((*path)[0]))
        return rewrite_map(path);
    Expr* loop = loop_over_rows(path->operands[0]);
    if (!loop)
        return nullptr;
    Expr*& result = loop->operands.back();
    path->operands[0] = result;
    const bool is_at_row = gives_values && result->kind == ExprKind::variable;
    result = visit(is_at_row ? with_context_item(module_, right, variable_of(*result)) : path);
    return loop;
}

// T ! E  =  for $item in T return E, with $item for the context item
Expr* Normalizer::rewrite_map(Expr* map) {
    Expr* right = map->operands[1];
    if (!is_relational((*map)[0]) || uses_position(*right) || hides_focus(*right))
        return nullptr;
    const ExprBuilder build(module_, *map);
    Variable& item = build.variable(*body_);
    return visit(
        build.flwor({build.for_clause(item, map->operands[0])}, with_context_item(module_, right, item)));
}

// T[P]  =  let $last := count(T) return for $item at $position in T where P return $item
// with the three variables for the focus, each only if needed; a number P stands for "$position eq P".
Expr* Normalizer::rewrite_filter(Expr* filter) {
    Expr* input = filter->operands[0];
    Expr* test = filter->operands[1];
    if (!is_relational(*input) || !can_take_position(*test) || (uses_size(*test) && !room_.has_room()))
        return nullptr;

    const ExprBuilder build(module_, *test);
    Variable& item = build.variable(*body_);
    Variable* position = is_positional(*test) ? &build.variable(*body_) : nullptr;
    Variable* last = uses_size(*test) ? &build.variable(*body_) : nullptr;
    test = as_condition(module_, *body_, test, &item, position, last);

    const ExprBuilder outer(module_, *input);
    std::vector<Expr*> lets;
    if (last)
        lets.push_back(build.let_clause(*last, build.call("count", {copy(*input)})));
    Expr* loop =
        outer.flwor({outer.for_clause(item, input, position), build.where_clause(test)}, outer.use(item));
    return visit(outer.flwor(std::move(lets), loop));
}

// head(T)  =  T[1]
// subsequence(T, S, N)  =  T[position() ge round(S) and position() lt round(S) + round(N)]
Expr* Normalizer::rewrite_call(Expr* call) {
    const auto bounds = std::span(call->operands).subspan(1);
    const auto is_simple = [](const Expr* bound) {
        return !any_expr(*bound, [](const Expr& part) {
            return part.kind != ExprKind::literal && part.kind != ExprKind::variable &&
                   part.kind != ExprKind::arithmetic && part.kind != ExprKind::unary_minus;
        });
    };
    const ExprKind input = (*call)[0].kind;
    const bool may_be_view = input == ExprKind::step || input == ExprKind::filter || input == ExprKind::flwor;
    if (!(calls(*call, Twin::first_item) || calls(*call, Twin::slice)) ||
        !(is_relational((*call)[0]) || may_be_view) || !std::all_of(bounds.begin(), bounds.end(), is_simple))
        return nullptr;

    const ExprBuilder build(module_, *call);
    const auto rounded = [&](const Expr* bound) {
        return build.call("round", {build.make(ExprKind::coerce, {copy(*bound)}, one_number())});
    };
    const auto position_is = [&](Comparison op, Expr* bound) {
        return build.compare(build.make(ExprKind::context_position), op, bound);
    };
    Expr* test =
        bounds.empty() ? build.literal(Atomic::integer(1)) : position_is(Comparison::ge, rounded(bounds[0]));
    if (bounds.size() == 2) {
        Expr* end =
            build.make(ExprKind::arithmetic, {rounded(bounds[0]), rounded(bounds[1])}, ArithmeticOp::add);
        test = build.make(ExprKind::logical_and, {test, position_is(Comparison::lt, end)});
    }
    return visit(build.make(ExprKind::filter, {call->operands[0], test}));
}

}  // namespace xq
