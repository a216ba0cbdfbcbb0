// What an expression gives, as far as its syntax and the view trees tell. It is the one analysis that the
// rewrites ask, whatever kind of document the nodes are of.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "analysis/budgets.h"
#include "analysis/steps.h"
#include "catalog/view_tree.h"
#include "eval/evaluator.h"

namespace xq {

struct Content {
    enum Kind : unsigned {
        elements = 1,
        attributes = 2,
        text_nodes = 4,
        atomics = 8,
        remarks = 16,  // comments and processing instructions
        anything = 63,
    };

    static unsigned kinds_of(std::optional<NodeKind> kind);  // without a kind, those of any child
    static Content of_nodes(std::vector<const ViewNode*> nodes);

    bool is_only(unsigned some) const { return (kinds & ~some) == 0; }
    bool are_tuples() const;  // of one relation
    bool stays_in_row() const { return root && is_single; }

    unsigned kinds = anything;
    std::optional<QName> name;                          // of every one of them
    std::optional<std::vector<const ViewNode*>> nodes;  // all that they can be, if they are of view trees
    bool is_single = false;                             // there is at most one

    // Where the nodes are known.
    const Variable* root = nullptr;  // all lie at or inside its node; null if they come from a scan
    bool is_ordered = false;         // they are distinct and in document order
    bool is_flat = false;            // none lies inside another
    // They are stored nodes, and rows and columns answer each step that leads to them from the scan or
    // `root`.
    bool is_in_rows = false;
};

// Where the step leads from nodes that are known.
Content take_step(const Content& input, const DownwardStep& step, BudgetLog& budgets);

struct OperatorOfKnownContent : Operator {
    virtual Content content() const = 0;
};

class ContentAnalysis {
public:
    explicit ContentAnalysis(BudgetLog& budgets) : budgets_(budgets) {}

    // Take note of the variables that all of the expression binds, or the one clause.
    void learn(const Expr& expr);
    void learn_clause(const Expr& clause);

    Content of(const Expr& expr) const;

private:
    Content of_variable(const Variable& variable) const;
    Content of_step(const Expr& step) const;
    Content of_flwor(const Expr& flwor) const;
    Content of_planned(const Expr& expr) const;

    struct Definition {
        const Expr* clause;
        std::size_t variable;
    };

    BudgetLog& budgets_;
    std::unordered_map<const Variable*, Definition> definitions_;
    mutable std::unordered_map<const Variable*, Content> known_;
};

}  // namespace xq
