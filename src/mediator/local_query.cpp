// Links a query to the view of one local document, and lets the composer do the rest.
#include "mediator/local_query.h"

#include <utility>

#include "eval/bind/link.h"
#include "mediator/composed_printer.h"
#include "mediator/origins.h"
#include "rewrite/compose/composer.h"
#include "syntax/walk.h"

namespace xq::mediator {
namespace {

// While it lives, the module's bodies are copies, and what is linked to it goes with them. So one compiled
// query serves every local document.
class ScratchBodies {
public:
    explicit ScratchBodies(Module& module)
        : module_(module), global_count_(module.globals.size()), function_count_(module.functions.size()) {
        for (Body* body : all_bodies(module)) {
            originals_.emplace_back(body, *body);
            Renaming renaming;
            body->expr = copy_expr(module, *body, *body->expr, renaming);
        }
    }
    ScratchBodies(const ScratchBodies&) = delete;
    ScratchBodies& operator=(const ScratchBodies&) = delete;
    ~ScratchBodies() {
        for (const auto& [body, original] : originals_)
            *body = original;
        module_.globals.resize(global_count_);
        module_.functions.resize(function_count_);
    }

    const std::vector<std::pair<Body*, Body>>& originals() const { return originals_; }

private:
    Module& module_;
    std::size_t global_count_;
    std::size_t function_count_;
    std::vector<std::pair<Body*, Body>> originals_;
};

// The composer follows nodes into loops, but not into quantifiers. The normalizer would also turn them into
// loops, along with much else that only SQL gains from.
Expr* as_loop(Module& module, const Expr& quantifier) {
    const ExprBuilder make(module, quantifier);
    const bool is_every = quantifier.kind == ExprKind::every;
    Expr* test = is_every ? make.call("not", {quantifier.operands[1]}) : quantifier.operands[1];
    Expr* witnesses = make.flwor(
        {make.for_clause(*quantifier.variables[0], quantifier.operands[0]), make.where_clause(test)},
        make.literal(Atomic::boolean(true)));
    return make.call(is_every ? "empty" : "exists", {witnesses});
}

bool is_atomic(const Expr& expr) {
    BudgetLog untold;
    return ContentAnalysis(untold).of(expr).is_only(Content::atomics);
}

void link_to_view(const GlobalQuery& query, const Expr& original, Expr& copy, Variable& view) {
    check_stack();
    for (std::size_t index = 0; index < copy.operands.size(); ++index)
        link_to_view(query, original[index], *copy.operands[index], view);
    if (query.documents.contains(&original))
        copy = *ExprBuilder(query.module, copy).use(view);
    else if ((copy.kind == ExprKind::some || copy.kind == ExprKind::every) && !is_atomic(copy[0]))
        copy = *as_loop(query.module, copy);
}

std::optional<std::string> composed_query(const GlobalQuery& query, const LocalDocument& local,
                                          ResultShape shape) {
    ComposedPrinter printer(query.module, local, shape);
    const ScratchBodies bodies(query.module);
    Variable& view = link_query(query.module, "the view of " + quote_value(local.name), printer.view_text());
    for (const auto& [body, original] : bodies.originals())
        link_to_view(query, *original.expr, *body->expr, view);
    // A global node that the query has copied into a constructor must not come out as a local node.
    BudgetLog budgets;
    compose_views(query.module, {.views = {{nullptr, &view}}}, budgets, Composing::views_alone);
    return printer.print_composed(view);
}

}  // namespace

std::string local_query(const GlobalQuery& query, const LocalDocument& local, ResultShape shape) {
    std::optional<std::string> text = composed_query(query, local, shape);
    return text ? std::move(*text) : query_with_origins(query, local);
}

}  // namespace xq::mediator
