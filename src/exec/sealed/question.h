// A part of a query that a sealed view answers as its owner, without being built whole.
#pragma once

#include "analysis/content.h"
#include "exec/compiled_query.h"

namespace xq {

// Its operands are the values that pass the barrier, and then the same question over the whole view.
//
// If the caller keeps its conditions, and any more nodes would do, a last operand gives the nodes without the
// conditions. Those were taken out of their order, so only the caller may raise their errors.
class Question final : public OperatorOfKnownContent {
public:
    Question(const StoredQuery& view, std::string text, std::size_t values, bool is_summary)
        : view(view), values(values), is_summary(is_summary), text_(std::move(text)) {}

    Content content() const override { return {.kinds = is_summary ? Content::atomics : Content::elements}; }
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    // The nodes are new ones each time, but nothing can tell.
    Reads reads() const override { return Reads::operands; }

    // The text, composed with the view at the first need. Null if that would build a view whole after all.
    CompiledQuery* compiled(CompiledQuery& caller) const;

    const StoredQuery& view;
    const std::size_t values;
    const bool is_summary;

private:
    std::string text_;
    mutable std::optional<std::unique_ptr<CompiledQuery>> compiled_;
};

}  // namespace xq
