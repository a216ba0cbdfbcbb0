// Rewrites what a query does with tables into FLWORs that start from their tuples, the one form that the
// translator knows. Each rule is stated at its function. All keep the meaning, whether SQL follows or not.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "analysis/budgets.h"
#include "analysis/content.h"
#include "analysis/domains.h"
#include "rewrite/expr_builder.h"

namespace xq {

void normalize(Module& module, BudgetLog& budgets);

class Normalizer {
public:
    Normalizer(Module& module, BudgetLog& budgets)
        : module_(module), budgets_(budgets), room_(budgets, budget::substitution), content_(budgets) {}

    void normalize(Body& body);
    void offer(const VariableDeclaration& global);

private:
    // normalize_flwor.cpp
    Expr* visit(Expr* expr);
    Expr* dispatch(Expr* expr);
    Expr* visit_variable(Expr* use);
    Expr* visit_flwor(Expr* flwor);
    void visit_for(Expr* clause, std::vector<Expr*>& clauses);
    bool substitute_let(const Expr& clause, std::span<Expr* const> rest);
    Expr* visit_quantifier(Expr* quantifier);
    Expr* visit_coerce(Expr* coerce);
    Expr* copy(const Expr& expr);
    bool is_relational(const Expr& expr) const;
    bool yields_tuples(const Expr& expr) const;

    // normalize_paths.cpp
    Expr* visit_chained(Expr* expr);
    Expr* rewrite_step(Expr* step);
    Expr* step_from_top(Expr* step, const Scan& scan);
    Expr* rewrite_path(Expr* path);
    Expr* rewrite_map(Expr* map);
    Expr* rewrite_filter(Expr* filter);
    Expr* rewrite_set(Expr* set);
    Expr* rewrite_call(Expr* call);
    Expr* loop_over_rows(Expr* input);
    bool is_rows(const Expr& expr) const;
    bool is_row_loop(const Expr& expr) const;

    // normalize_stored.cpp
    std::optional<Content> stored_content(const Expr& expr) const;
    std::optional<Content> stored_step(const Content& input, const DownwardStep& step) const;
    void settle_root(Expr& step, const Content& input);
    Expr* rewrite_stored_step(Expr* expr);
    bool search_by_record(Expr& expr, const PathStep& step, const Content& input);
    Expr* rewrite_stored_path(Expr* path, const Content& input);
    Expr* loop_over_stored(Expr* path, const Content& input);

    Module& module_;
    BudgetLog& budgets_;
    Allowance room_;  // for copies
    ContentAnalysis content_;
    Body* body_ = nullptr;
    std::unordered_set<const Expr*> done_;
    std::unordered_map<const Variable*, const Expr*> substitutes_;
    std::unordered_set<const Variable*> single_items_;  // bound by for
    std::unordered_set<const Variable*> regrouped_;     // by a group by over a table
};

}  // namespace xq
