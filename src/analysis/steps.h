// Downward steps, in one form however they are spelled.
#pragma once

#include <optional>
#include <span>

#include "syntax/ast.h"

namespace xq {

// A step on the child, attribute, self, descendant or descendant-or-self axis.
struct DownwardStep {
    Axis axis = Axis::child;
    std::vector<NodeTest> tests;       // any of which will do
    bool starts_at_any_depth = false;  // "//@name"

    bool is_deep() const {
        return starts_at_any_depth || axis == Axis::descendant || axis == Axis::descendant_or_self;
    }
    bool takes_text_children() const {
        return axis == Axis::child && !is_deep() && tests.size() == 1 && tests[0].kind == NodeKind::text;
    }
};

// Such a step in a query, apart from its predicates: "/a", "//a", "/@a", or "/(a | b)".
struct PathStep {
    const Expr* input;
    DownwardStep step;
    std::span<Expr* const> predicates;
};

std::optional<PathStep> path_step(const Expr& expr);
// The input of as many such steps as have no predicates.
const Expr& path_start(const Expr& expr);

}  // namespace xq
