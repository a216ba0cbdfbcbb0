// Joins that SQL has no twin for, and that the evaluator can run from an index of its own.
#include "catalog/scans.h"
#include "eval/dependence.h"
#include "eval/traits.h"
#include "syntax/walk.h"
#include "translate/plan/planner.h"

namespace xq {
namespace {

bool reads_nothing_but(const Expr& expr, const Variable* variable) {
    Inputs inputs;
    inputs.add(expr);
    return !inputs.reads_focus() && !may_construct(expr) &&
           std::ranges::all_of(inputs.variables, [&](const Variable* input) { return input == variable; });
}

// The side of a comparison that is computed from the variable alone, where the other does without it.
const Expr* join_key(const Expr& test, const Variable& variable) {
    if ((test.kind != ExprKind::general_compare && test.kind != ExprKind::value_compare) ||
        test.as<Comparison>() == Comparison::ne || mentions(test[0], variable) == mentions(test[1], variable))
        return nullptr;
    const Expr& key = test[mentions(test[0], variable) ? 0 : 1];
    return reads_nothing_but(key, &variable) ? &key : nullptr;
}

}  // namespace

// for $i in T where C($i) where key($i) < probe ...  =  for $i in (T, narrowed by C) where key($i) < probe
// ... Every row of the parent would read all of that domain again, so it is read once and held. Null if the
// FLWOR has another form, or SQL may do better: it can compute the key, or there is more for it to do.
Expr* Planner::join_in_evaluator(const Expr& flwor, const Place& place) {
    const Clauses clauses = std::span(flwor.operands).first(flwor.operands.size() - 1);
    const Expr& loop = *clauses[0];
    if (loop.kind != ExprKind::for_clause || loop.variables.size() > 1 || loop.variables[0]->type ||
        loop.as<ForOptions>().allowing_empty || !reads_nothing_but(loop[0], nullptr))
        return nullptr;
    Variable& variable = *loop.variables[0];
    const auto narrows = [&](const Expr* clause) {
        return clause->kind == ExprKind::where_clause && reads_nothing_but(*clause, &variable);
    };
    const auto join = std::find_if_not(clauses.begin() + 1, clauses.end(), narrows);
    if (join == clauses.end() || (*join)->kind != ExprKind::where_clause)
        return nullptr;
    Expr* rest = module_.add_expr(flwor);
    rest->operands.erase(rest->operands.begin(), rest->operands.begin() + (join - clauses.begin()));
    const Expr* key = join_key((**join)[0], variable);
    const auto is_let = [](const Expr* clause) { return clause->kind == ExprKind::let_clause; };
    if (!key || has_scan(*rest) || !std::all_of(join + 1, clauses.end(), is_let) ||
        translator_.absorb({clauses.begin(), join}).clauses == 0)
        return nullptr;
    // A costly key pays only where the server computes it once for each row, to hash it.
    const bool was_careful = translator_.is_careful;
    translator_.is_careful |= place.is_repeated || (**join)[0].as<Comparison>() != Comparison::eq;
    const bool is_for_sql = translator_.select(*key).has_value();
    translator_.is_careful = was_careful;
    if (is_for_sql)
        return nullptr;
    note_refusal();

    const ExprBuilder build(module_, flwor);
    Expr* original = build.flwor({clauses.begin(), join}, build.use(variable));
    original->variables = flwor.variables;
    const auto held = std::make_shared<Island>(*original, body_, Use::nodes, false);
    held->is_held = true;

    translator_.bind(variable, Opaque{});
    Place inner = place;
    inner.is_repeated = true;
    Expr* joined = rewrite_flwor(*rest, inner);
    joined->operands.insert(joined->operands.begin(),
                            build.for_clause(variable, build.planned(held, {original})));
    return joined;
}

}  // namespace xq
