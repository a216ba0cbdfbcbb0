// The expressions that stand for base views once doc() has been resolved.
#pragma once

#include "eval/evaluator.h"
#include "plan/stored_paths.h"
#include "view/base_view.h"

namespace xq {

template <class Kind>
const Kind* operator_of(const Expr& expr) {
    if (expr.kind != ExprKind::planned)
        return nullptr;
    return dynamic_cast<const Kind*>(expr.as<std::shared_ptr<const Operator>>().get());
}

// A part of a base view. What the planner leaves of these, the evaluator takes from the whole document.
struct Scan final : Operator {
    enum class Level : std::uint8_t { document, root, tuples };

    Scan(BaseView& view, Level level) : view(view), level(level) {}
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::operands; }

    BaseView& view;
    Level level;
};

// The document of a view that runs as a query of its own.
struct SealedView final : Operator {
    explicit SealedView(const StoredQuery& view) : view(view) {}
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::operands; }

    const StoredQuery& view;
};

// doc() or doc-available() of a name that is looked up when the query runs, as from the place where it
// stands.
struct NamedDocument final : Operator {
    NamedDocument(const StoredQuery* scope, bool only_asks) : scope(scope), only_asks(only_asks) {}
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::operands; }

    const StoredQuery* scope;
    bool only_asks;
};

const Scan* tuple_scan(const Expr& expr);  // or null
bool is_scan(const Expr& expr);            // of a base view or a collection
bool has_scan(const Expr& expr);
// The tuples of a table, or a path without predicates from a collection's documents.
bool is_table_domain(const Expr& expr);

// Where the items of a FLWOR, a sorting step or distinct-values() first come from; otherwise the expression.
const Expr& first_domain(const Expr& expr);
// "input/self::node()", which puts the input in document order.
bool is_sorting_step(const Expr& expr);

}  // namespace xq
