#include "translate/plan/planner.h"

#include "analysis/domains.h"
#include "analysis/uses.h"
#include "eval/shortcuts/shortcuts.h"
#include "eval/traits.h"
#include "syntax/walk.h"
#include "translate/plan/operators.h"

namespace xq {
namespace {

bool starts_at_table(const Expr& expr) {
    return is_table_domain(first_domain(expr));
}

bool is_summary(const Expr& expr) {
    return twin_of(expr).is_summary() && (expr.operands.size() == 1 || is_empty_sequence(expr[1]));
}

// One value that SQL may compute from whole tables.
bool summarizes_table(const Expr& expr) {
    return (is_summary(expr) || expr.kind == ExprKind::general_compare) &&
           std::any_of(expr.operands.begin(), expr.operands.end(),
                       [](const Expr* operand) { return starts_at_table(*operand); });
}

// As an island, it is computed once for all rows.
bool is_invariant(const Expr& expr) {
    return !has_free_locals(expr) && !reads_focus(expr) && !may_construct(expr);
}

bool reads_collection(const Expr& expr) {
    return any_expr(expr, [](const Expr& part) { return operator_of<StoredScan>(part) != nullptr; });
}

}  // namespace

void mark_islands(Module& module, std::deque<Body>& look_aheads, Database& database, BudgetLog& budgets) {
    std::unordered_set<const Body*> run_once = {&module.main};
    for (const VariableDeclaration& global : module.globals)
        run_once.insert(&global.value);

    std::vector<Body*> bodies = reachable_bodies(module);
    for (Body& look_ahead : look_aheads) {
        bodies.push_back(&look_ahead);
        run_once.insert(&look_ahead);
    }
    for (Body* body : bodies) {
        // Islands are planned while frames are in use, and cannot add variables then.
        for_each_expr(*body->expr, [&](Expr& expr) {
            if (expr.kind == ExprKind::flwor)
                expr.variables = {&ExprBuilder(module, expr).variable(*body)};
        });
        Plan no_plan(database, budgets);
        Planner::Place place;
        place.use = body == &module.main ? Use::copy : Use::nodes;
        body->expr = Planner(module, *body, no_plan, {}, run_once.contains(body)).rewrite(*body->expr, place);
    }
}

void plan_island(Module& module, const Island& island, Plan& plan, Translator::Fitter fitter) {
    // A table that is not local has a key only if it was declared one, for its shards.
    plan.algebra.is_for_shards = any_expr(island.original, [](const Expr& part) {
        const Scan* scan = operator_of<Scan>(part);
        return scan && !scan->view.table.is_local && !scan->view.table.needs_numbering;
    });
    // Until ALTER EXTENSION UPDATE, this server is no better off than they are.
    plan.algebra.is_for_shards |= plan.algebra.database.own_function("xquery_evaluate").empty();
    Expr* expr = Planner(module, island.body, plan, std::move(fitter), island.runs_once)
                     .rewrite_island(island.original, island.use);
    find_shortcuts(*expr);
    plan.expr = expr;
}

Planner::Planner(Module& module, Body& body, Plan& plan, Translator::Fitter fitter, bool runs_once)
    : module_(module),
      body_(body),
      plan_(plan),
      translator_(plan.algebra, module_, plan.budgets, plan.parameters, std::move(fitter)),
      runs_once_(runs_once) {
    translator_.is_careful = plan.is_careful;
}

Expr* Planner::rewrite_island(const Expr& expr, Use use) {
    Place place;
    place.use = use == Use::truth ? Use::nodes : use;
    if (Expr* rows = stream_of(expr, place))
        return rows;
    return expr.kind == ExprKind::flwor ? rewrite_flwor(expr, place) : rewrite_operands(expr, place);
}

Expr* Planner::rewrite(const Expr& expr, const Place& place) {
    check_stack();
    if (Expr* rewritten = place.stream ? rewrite_in_stream(expr, place) : nullptr)
        return rewritten;
    const bool is_summarized_once =
        (place.stream || place.is_repeated) && is_summary(expr) && has_scan(expr) && is_invariant(expr);
    if (starts_at_table(expr) || is_summarized_once ||
        (summarizes_table(expr) && (!place.stream || place.is_repeated)))
        return island(expr, place);
    switch (expr.kind) {
    case ExprKind::flwor:
        return rewrite_flwor(expr, place);
    case ExprKind::conditional:
        return rewrite_conditional(expr, place);
    case ExprKind::variable:
    case ExprKind::inline_function:
        return keep(expr);
    case ExprKind::planned:
        return operator_of<Scan>(expr) ? construct_document(expr, place) : rewrite_operands(expr, place);
    default:
        return rewrite_operands(expr, place);
    }
}

// Plain computations on a row's values stay with the evaluator, which does them as fast as SQL would.
Expr* Planner::rewrite_in_stream(const Expr& expr, const Place& place) {
    if (!depends_on_rows(expr))
        return nullptr;
    if (place.use == Use::truth) {
        if (const Scalar* condition = worthwhile_condition(expr))
            return read_condition(expr, condition, place);
    }
    if (Expr* join =
            expr.kind == ExprKind::flwor && starts_at_table(expr) ? join_in_evaluator(expr, place) : nullptr)
        return join;
    if (Expr* found = read_lookup(expr, place))
        return found;
    // Stored nodes are costly to rebuild. Behind "! .", the tagger too takes them from what the island keeps.
    const ExprBuilder build(module_, expr);
    if (place.use == Use::copy && reads_collection(expr) && is_invariant(expr))
        return build.make(ExprKind::simple_map, {island(expr, place), build.make(ExprKind::context_item)});
    if (is_over_rows(expr)) {
        const bool is_island = place.is_repeated || (place.use != Use::copy && is_invariant(expr));
        return is_island ? nullptr : stream_of(expr, place);
    }
    if (Expr* columns = read_columns(expr, place))
        return columns;

    const bool is_subquery = is_summary(expr) || summarizes_table(expr);
    if (!is_subquery && expr.kind != ExprKind::variable && expr.kind != ExprKind::step)
        return nullptr;
    const std::optional<Selection> selection = translator_.select(expr);
    if (!selection || !selection->is_single()) {
        if (is_subquery && is_over_rows(expr[0]))
            note_refusal();
        return nullptr;
    }
    // One tree for the row serves all its uses.
    if (expr.kind == ExprKind::variable && place.use == Use::nodes &&
        (std::holds_alternative<Row>(selection->item) || std::holds_alternative<Stored>(selection->item)))
        return nullptr;
    return read(expr, *selection, place);
}

// To call the evaluator from SQL, only for it to read the verdict, would gain nothing.
const Scalar* Planner::worthwhile_condition(const Expr& test) {
    const Scalar* condition = translator_.condition(test);
    return condition && (!condition->may_fail || condition->has_subquery) ? condition : nullptr;
}

// Columns of a row that is found by its key come in the same statement.
Expr* Planner::read_lookup(const Expr& expr, const Place& place) {
    if (!translator_.looks_up_by_key(expr) || may_construct(expr))
        return nullptr;
    const std::optional<Selection> found = translator_.select(expr);
    return found && found->is_single() ? read(expr, *found, place) : nullptr;
}

Expr* Planner::rewrite_operands(const Expr& expr, const Place& place) {
    Expr* copy = module_.add_expr(expr);
    for (std::size_t index = 0; index < expr.operands.size(); ++index) {
        Place inner = place.with(operand_use(expr, index, place.use));
        inner.is_repeated |= is_repeated(expr, index);
        // A variable of typeswitch or catch is in scope in the first operand already.
        for (const Variable* variable : expr.variables) {
            if (index > 0 || expr.kind == ExprKind::typeswitch_case || expr.kind == ExprKind::catch_clause)
                translator_.bind(*variable, Opaque{});
        }
        const std::optional<Binding> focus = translator_.focus;
        if (has_own_focus(expr, index))
            translator_.focus = Opaque{};
        // The run that looks into a failure would not see an error that is caught.
        const bool was_careful = translator_.is_careful;
        translator_.is_careful |= expr.kind == ExprKind::try_catch && index == 0;
        copy->operands[index] = rewrite(expr[index], inner);
        translator_.is_careful = was_careful;
        translator_.focus = focus;
    }
    for (const Variable* variable : expr.variables)
        translator_.bind(*variable, Opaque{});
    return copy;
}

// A stream in a branch needs rows only for the parents that take the branch.
Expr* Planner::rewrite_conditional(const Expr& expr, const Place& place) {
    const Scalar* test = place.stream && depends_on_rows(expr[0]) ? worthwhile_condition(expr[0]) : nullptr;
    Expr* copy = module_.add_expr(expr);
    copy->operands[0] =
        test ? read_condition(expr[0], test, place) : rewrite(expr[0], place.with(Use::truth));
    for (const std::size_t branch : {1, 2}) {
        Place inner = place;
        if (test)
            inner.guards.push_back(branch == 1 ? test : plan_.algebra.negate(test));
        copy->operands[branch] = rewrite(expr[branch], inner);
    }
    return copy;
}

// doc("t")  =  document { <t>{ its tuples }</t> }, for a consumer that only copies it; and that streams.
Expr* Planner::construct_document(const Expr& expr, const Place& place) {
    const Scan& scan = *operator_of<Scan>(expr);
    if ((place.use != Use::copy && place.use != Use::existence) || scan.view.leaves_rows)
        return keep(expr);
    const ExprBuilder build(module_, expr);
    Expr* tuples = build.planned(std::make_shared<Scan>(scan.view, Scan::Level::tuples));
    Expr* root = build.make(ExprKind::element, {tuples}, Construction{scan.view.table.name, {}, {}});
    return rewrite(scan.level == Scan::Level::root ? *root : *build.make(ExprKind::document, {root}), place);
}

Expr* Planner::island(const Expr& expr, const Place& place) {
    Expr* original = keep(expr);
    const bool runs_once = runs_once_ && !place.stream && !place.is_repeated;
    return ExprBuilder(module_, expr)
        .planned(std::make_shared<Island>(*original, body_, place.use, runs_once), {original});
}

Expr* Planner::keep(const Expr& expr) {
    for_each_expr(expr, [&](const Expr& part) {
        if (part.kind == ExprKind::variable)
            live_.insert(&variable_of(part));
    });
    return module_.add_expr(expr);
}

bool Planner::depends_on_rows(const Expr& expr) const {
    return any_expr(expr, [&](const Expr& part) {
        const Binding* bound =
            part.kind == ExprKind::variable ? translator_.binding(variable_of(part)) : nullptr;
        return tuple_scan(part) || operator_of<StoredScan>(part) ||
               (bound &&
                (std::holds_alternative<Selection>(*bound) || std::holds_alternative<Regrouped>(*bound)));
    });
}

// Over a table's rows, or a group's.
bool Planner::is_over_rows(const Expr& expr) const {
    const Expr& domain = first_domain(expr);
    const Binding* bound =
        domain.kind == ExprKind::variable ? translator_.binding(variable_of(domain)) : nullptr;
    return is_table_domain(domain) || (bound && std::holds_alternative<Regrouped>(*bound)) ||
           translator_.leaves_stored_row(domain);
}

bool Planner::reads_stored_nodes(const Expr& expr) const {
    return any_expr(expr, [&](const Expr& part) {
        const Binding* bound =
            part.kind == ExprKind::variable ? translator_.binding(variable_of(part)) : nullptr;
        const Selection* selection = bound ? std::get_if<Selection>(bound) : nullptr;
        return selection && std::holds_alternative<Stored>(selection->item);
    });
}

void Planner::note_refusal() {
    plan_.refusals.push_back(translator_.refusal());
}

}  // namespace xq
