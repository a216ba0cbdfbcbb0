// What kinds of item an expression gives, as far as its syntax and the base views tell.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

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

    unsigned kinds = anything;
    std::optional<QName> name;                          // of every one of them
    std::optional<std::vector<const ViewNode*>> nodes;  // all that they can be, if they are of base views
    bool is_single = false;                             // there is at most one

    static unsigned kinds_of(std::optional<NodeKind> kind);  // without a kind, those of any child
    bool is_only(unsigned some) const { return (kinds & ~some) == 0; }
};

struct OperatorOfKnownContent : Operator {
    virtual Content content() const = 0;
};

class ContentTypes {
public:
    // Takes note of the variables that the expression binds.
    void learn(const Expr& expr);
    Content of(const Expr& expr) const;

private:
    Content of_variable(const Variable& variable) const;
    Content of_step(const Expr& step) const;
    Content of_planned(const Expr& expr) const;

    struct Definition {
        const Expr* clause;
        std::size_t variable;
    };
    std::unordered_map<const Variable*, Definition> definitions_;
    mutable std::unordered_map<const Variable*, Content> known_;
};

}  // namespace xq
