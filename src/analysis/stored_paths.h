// Path expressions over collections: where they start, and what is known of their nodes before the query
// runs.
#pragma once

#include "analysis/budgets.h"
#include "analysis/stored_places.h"
#include "syntax/ast.h"

namespace xq {

// A downward step, apart from its predicates: "/a", "//a", "/@a", or "/(a | b)".
struct PathStep {
    const Expr* input;
    StoredStep step;
    std::span<Expr* const> predicates;
};
std::optional<PathStep> path_step(const Expr& expr);
// The input of as many such steps as have no predicates.
const Expr& path_start(const Expr& expr);
bool takes_text_children(const StoredStep& step);

struct StoredShape {
    StoredPaths paths;  // none of them an entry
    bool is_text_node = false;
    const Variable* root = nullptr;  // all lie at or inside its node; null if they come from a scan
    bool is_single = true;           // there is at most one
    bool is_ordered = true;          // they are distinct and in document order
    bool is_flat = true;             // none lies inside another

    bool stays_in_row() const { return root && is_single; }
};
// Nothing if the path table cannot tell.
std::optional<StoredShape> follow_shape(const StoredShape& input, const StoredStep& step, BudgetLog& budgets);

}  // namespace xq
