// Writes the view of one local document, and prints a query that was composed with it.
#pragma once

#include <set>

#include "mediator/local_request.h"
#include "mediator/navigator.h"
#include "rewrite/print/query_printer.h"

namespace xq::mediator {

class ComposedPrinter final : public QueryPrinter {
public:
    ComposedPrinter(Module& module, const LocalDocument& local, ResultShape shape);

    // A main module, whose prefixes and functions are apart from the query's.
    std::string view_text();
    // Nothing where the local shape is wanted, and global nodes must be built before they are returned.
    std::optional<std::string> print_composed(const Variable& view);

private:
    std::optional<Code> substitute(const Expr& expr, Fate use) override;
    std::optional<Code> substitute_in_view(const Expr& expr, Fate use);
    bool is_in_view(const Expr& expr) const;
    bool is_plain_path(const Expr& expr) const;

    ResultShape shape_;
    Navigator navigator_;
    Code document_;  // the variable for the view, where it stays whole
    const Variable* view_ = nullptr;
    std::set<const Variable*> fields_;  // that hold the untyped text of a cstr
    bool holds_global_nodes_ = false;
};

}  // namespace xq::mediator
