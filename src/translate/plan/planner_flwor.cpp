#include "catalog/scans.h"
#include "syntax/walk.h"
#include "translate/plan/operators.h"
#include "translate/plan/planner.h"

namespace xq {
namespace {

std::span<Expr* const> clauses_of(const Expr& flwor) {
    return std::span(flwor.operands).first(flwor.operands.size() - 1);
}

Use result_use(Use use) {
    return use == Use::truth ? Use::nodes : use;
}

}  // namespace

// The part of a FLWOR that the evaluator runs, while it is being rewritten.
struct Planner::Tail {
    // A variable that SQL knows. It gets a let clause only if the evaluator turns out to read it.
    struct Held {
        Variable* variable;
        Binding binding;
        Place place;
    };

    const Expr& flwor;
    Stream* outer_stream = nullptr;
    bool has_one_tuple = true;
    std::vector<std::variant<Expr*, Held>> clauses = {};
    Expr* result = nullptr;
};

// Null if the expression is better off as an island, or has nothing that SQL can do.
Expr* Planner::stream_of(const Expr& expr, const Place& place) {
    if (expr.kind == ExprKind::flwor)
        return stream_of_flwor(expr, place);
    if (std::optional<Selection> selection = translator_.select(expr))
        return stream_of_selection(expr, std::move(*selection), place);
    note_refusal();
    return nullptr;
}

Stream& Planner::add_stream(const Expr& origin, Tuples rows, const Place& place) {
    Stream& stream = plan_.streams.emplace_back();
    stream.index = plan_.streams.size() - 1;
    stream.location = origin.location;
    stream.parent = place.stream;
    stream.rows = std::move(rows);
    stream.guards = place.guards;
    if (stream.parent)
        stream.parent->children.push_back(&stream);
    return stream;
}

Expr* Planner::stream_of_selection(const Expr& origin, Selection selection, const Place& place) {
    if (!selection.rows.from.empty())
        selection.rows.require(translator_.presence(selection));
    Stream& stream = add_stream(origin, std::exchange(selection.rows, {}), place);
    Expr* item = read(origin, selection, {result_use(place.use), &stream, false, {}});
    return ExprBuilder(module_, origin).planned(std::make_shared<EachRow>(stream), {item});
}

Expr* Planner::stream_of_flwor(const Expr& flwor, const Place& place) {
    std::vector<Refusal> refusals;
    Absorbed absorbed = translator_.absorb(clauses_of(flwor), &refusals);
    // All rows for each parent, only to be filtered, is worse than an island, which takes the evaluator's
    // values as parameters.
    const bool is_cross_product =
        place.stream && absorbed.has_conditions_left() && !absorbed.rows.reads_outer_rows();
    if (!place.stream || (absorbed.clauses > 0 && !is_cross_product))
        plan_.refusals.insert(plan_.refusals.end(), refusals.begin(), refusals.end());
    if (absorbed.clauses == 0 || is_cross_product)
        return nullptr;

    const Expr* innermost = &flwor;
    while (absorbed.clauses == clauses_of(*innermost).size() && join_result(*innermost, absorbed))
        innermost = innermost->operands.back();
    return stream_of_absorbed(*innermost, std::move(absorbed), place);
}

// for $a in A return for $b in B ... return R: one join, in which B's rows stay in their own order for each
// $a.
bool Planner::join_result(const Expr& flwor, Absorbed& absorbed) {
    const Expr& result = *flwor.operands.back();
    const auto is_computed = [](const Absorbed::Leftover& left) { return left.expr != nullptr; };
    if (result.kind != ExprKind::flwor || !is_over_rows(result) ||
        std::any_of(absorbed.leftovers.begin(), absorbed.leftovers.end(), is_computed))
        return false;
    const Translator::Hosting hosting(translator_, absorbed.rows);
    const Absorbed inner = translator_.absorb(clauses_of(result));
    if (inner.clauses < clauses_of(result).size() || inner.has_conditions_left())
        return false;
    absorbed.rows.join(inner.rows);
    absorbed.clauses = inner.clauses;
    absorbed.leftovers.insert(absorbed.leftovers.end(), inner.leftovers.begin(), inner.leftovers.end());
    return true;
}

Expr* Planner::stream_of_absorbed(const Expr& flwor, Absorbed absorbed, const Place& place) {
    const Clauses rest = clauses_of(flwor).subspan(absorbed.clauses);
    const Expr& result = *flwor.operands.back();
    if (rest.empty() && result.kind == ExprKind::step && result.operands.size() > 1) {
        if (const Scalar* gives_something = worthwhile_condition(result))
            absorbed.rows.require(gives_something);
    }

    Stream& stream = add_stream(flwor, std::move(absorbed.rows), place);
    const Translator::Hosting hosting(translator_, stream.rows);
    Place inner = {result_use(place.use), &stream, false, {}};
    Tail tail = {flwor, place.stream, false};
    for (const auto& [variable, expr] : absorbed.leftovers) {
        if (!expr)
            hold(tail, *variable, inner);
        else if (variable)
            tail.clauses.emplace_back(
                ExprBuilder(module_, *expr)
                    .let_clause(*variable, rewrite((*expr)[0], inner.with(Use::nodes))));
        else
            tail.clauses.emplace_back(
                ExprBuilder(module_, *expr).where_clause(rewrite(*expr, inner.with(Use::truth))));
    }
    rewrite_clauses(tail, rest, inner);

    const ExprBuilder build(module_, flwor);
    std::vector<Expr*> clauses = finish_clauses(tail);
    if (!has_blocking(clauses))
        return build.planned(std::make_shared<EachRow>(stream),
                             {build.flwor(std::move(clauses), tail.result)});
    Expr* ticks = build.planned(std::make_shared<EachRow>(stream), {build.literal(Atomic::boolean(true))});
    clauses.insert(clauses.begin(), build.for_clause(*flwor.variables[0], ticks));
    return build.flwor(std::move(clauses), tail.result);
}

Expr* Planner::rewrite_flwor(const Expr& flwor, const Place& place) {
    Place inner = place.with(result_use(place.use));
    Tail tail = {flwor, place.stream};
    rewrite_clauses(tail, clauses_of(flwor), inner);
    return ExprBuilder(module_, flwor).flwor(finish_clauses(tail), tail.result);
}

void Planner::hold(Tail& tail, Variable& variable, const Place& place) {
    tail.clauses.emplace_back(Tail::Held{&variable, *translator_.binding(variable), place.with(Use::nodes)});
}

void Planner::rewrite_clauses(Tail& tail, Clauses clauses, Place& place) {
    const ExprBuilder build(module_, tail.flwor);
    const Expr& result = *tail.flwor.operands.back();
    for (; !clauses.empty() && !tail.result; clauses = clauses.subspan(1)) {
        const Expr& clause = *clauses[0];
        if (clause.kind == ExprKind::for_clause) {
            if (!bind_stored_node(tail, clause, place))
                clauses = clauses.subspan(rewrite_for(tail, clauses, place));
            continue;
        }
        if (clause.kind == ExprKind::let_clause && place.stream && depends_on_rows(clause) &&
            translator_.bind_let(clause)) {
            hold(tail, *clause.variables[0], place);
            continue;
        }
        if (clause.kind == ExprKind::order_clause || clause.kind == ExprKind::group_clause) {
            // order by K return R  =  let $r := R order by K return $r; which keeps R's streams in step.
            const bool sorts_results = clause.kind == ExprKind::order_clause && clauses.size() == 1 &&
                                       place.stream != tail.outer_stream && !place.is_repeated &&
                                       place.use != Use::nodes &&
                                       (has_scan(result) || reads_stored_nodes(result));
            if (sorts_results) {
                tail.clauses.emplace_back(build.let_clause(*tail.flwor.variables[0], rewrite(result, place)));
                tail.result = build.use(*tail.flwor.variables[0]);
            }
            tail.clauses.emplace_back(clause.kind == ExprKind::order_clause ? rewrite_operands(clause, place)
                                                                            : keep(clause));
            // The rows have all gone by when the first tuple comes out.
            for (const Expr* bound : clauses_of(tail.flwor)) {
                for (const Variable* variable : bound->variables)
                    translator_.bind(*variable, Opaque{});
            }
            if (place.stream != tail.outer_stream)
                place = {place.use, tail.outer_stream, true, {}};
        } else {
            tail.clauses.emplace_back(rewrite_operands(clause, place));
            place.is_repeated |= clause.kind == ExprKind::window_clause;
            // What depends on no row can still be a parameter of the statements that follow.
            if (clause.kind == ExprKind::let_clause && place.stream && !has_scan(clause) &&
                !depends_on_rows(clause))
                translator_.bind_let(clause);
        }
        tail.has_one_tuple &= clause.kind == ExprKind::let_clause;
    }
    if (!tail.result)
        tail.result = rewrite(result, place);
}

// for $x in N  =  where exists(N) let $x := N, for a node in the current row; which SQL then still knows.
bool Planner::bind_stored_node(Tail& tail, const Expr& clause, Place& place) {
    Variable& variable = *clause.variables[0];
    if (!place.stream || clause.variables.size() > 1 || variable.type ||
        clause.as<ForOptions>().allowing_empty || !reads_stored_nodes(clause[0]) || is_over_rows(clause[0]))
        return false;
    std::optional<Selection> node = translator_.select(clause[0]);
    if (!node || !node->is_single() || !std::holds_alternative<Stored>(node->item))
        return false;
    node->rows.require(translator_.presence(*node));
    const Scalar* is_present = plan_.algebra.all(node->rows.conditions);
    tail.clauses.emplace_back(
        ExprBuilder(module_, clause).where_clause(read_condition(clause, is_present, place)));
    tail.has_one_tuple = false;
    place.guards.push_back(is_present);
    translator_.bind(variable, Selection{{}, node->item});
    hold(tail, variable, place);
    return true;
}

// A loop over a table in the middle of a FLWOR becomes a FLWOR of its own: with all that follows it where
// possible, and otherwise with the conditions that follow it. Returns how many of those it took.
std::size_t Planner::rewrite_for(Tail& tail, Clauses clauses, Place& place) {
    const Expr& clause = *clauses[0];
    const ExprBuilder build(module_, clause);
    const bool starts_anew = &clause != tail.flwor.operands[0] && is_over_rows(clause[0]);
    const auto regroups_earlier = [&](const Expr* later) {
        const Clauses earlier = clauses_of(tail.flwor).first(clauses_of(tail.flwor).size() - clauses.size());
        return later->kind == ExprKind::group_clause &&
               std::any_of(earlier.begin(), earlier.end(),
                           [&](const Expr* let) { return mentions(*later, *let->variables[0]); });
    };
    if (starts_anew &&
        (!has_blocking(clauses) ||
         (tail.has_one_tuple && std::none_of(clauses.begin(), clauses.end(), regroups_earlier)))) {
        Expr* nested = build.flwor({clauses.begin(), clauses.end()}, tail.flwor.operands.back());
        nested->variables = tail.flwor.variables;
        tail.result = rewrite(*nested, place);
        return 0;
    }

    Expr* copy = module_.add_expr(clause);
    std::size_t taken = 0;
    if (starts_anew && clause.variables.size() == 1 && !clause.as<ForOptions>().allowing_empty) {
        while (taken + 1 < clauses.size() && clauses[taken + 1]->kind == ExprKind::where_clause)
            ++taken;
        const Clauses narrowing = clauses.first(taken + 1);
        copy->operands[0] =
            build.flwor({narrowing.begin(), narrowing.end()}, build.use(*clause.variables[0]));
    }
    tail.clauses.emplace_back(rewrite_operands(*copy, place));
    tail.has_one_tuple = false;
    place.is_repeated = true;
    return taken;
}

// A held variable's value never mentions another one, so the order does not matter.
std::vector<Expr*> Planner::finish_clauses(Tail& tail) {
    std::vector<Expr*> clauses;
    for (auto& entry : tail.clauses) {
        if (Expr** clause = std::get_if<Expr*>(&entry)) {
            clauses.push_back(*clause);
            continue;
        }
        const auto& [variable, binding, place] = std::get<Tail::Held>(entry);
        if (!live_.contains(variable))
            continue;
        Expr* value = nullptr;
        if (const Selection* selection = std::get_if<Selection>(&binding))
            value = read(tail.flwor, *selection, place);
        else if (std::optional<Selection> members = translator_.members(std::get<Regrouped>(binding)))
            value = stream_of_selection(tail.flwor, std::move(*members), place);
        else
            throw LimitExceeded("query is too large to plan");
        clauses.push_back(ExprBuilder(module_, tail.flwor).let_clause(*variable, value));
    }
    return clauses;
}

}  // namespace xq
