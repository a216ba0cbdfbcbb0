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
    enum class Answer : std::uint8_t {
        summary,
        elements,
        one_element,  // at most: of several, one might lie in another, which their copies would not show
    };

    Question(const StoredQuery& view, std::string text, std::size_t values, Answer answer)
        : view(view), values(values), answer(answer), text_(std::move(text)) {}

    Content content() const override {
        return {.kinds = answer == Answer::summary ? Content::atomics : Content::elements};
    }
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    // The nodes are new ones each time, but nothing can tell.
    Reads reads() const override { return Reads::operands; }

    // The text, composed with the view at the first need. Null if that would build a view whole after all.
    CompiledQuery* compiled(CompiledQuery& caller) const;

    const StoredQuery& view;
    const std::size_t values;
    const Answer answer;

private:
    std::string text_;
    mutable std::optional<std::unique_ptr<CompiledQuery>> compiled_;
};

}  // namespace xq
