#include "translate/plan/operators.h"

#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {

std::unique_ptr<Iterator> EachRow::iterate(const Expr& expr, Frame& frame, const Focus& focus) const {
    return StreamContext::of(frame).for_each_row(stream, expr[0], frame, focus);
}

Content RowNode::content() const {
    return {.kinds = is_text_node ? Content::text_nodes : Content::elements};
}

Content StoredNode::content() const {
    Content content = {.kinds = 0};
    for (const StoredPath* path : paths)
        content.kinds |= Content::kinds_of(is_text_node ? NodeKind::text : path->kind);
    return content;
}

Sequence RowNode::evaluate(const Expr& /*expr*/, Frame& frame, const Focus& /*focus*/) const {
    return StreamContext::of(frame).read(*this);
}

Sequence StoredNode::evaluate(const Expr& /*expr*/, Frame& frame, const Focus& /*focus*/) const {
    return StreamContext::of(frame).read(*this);
}

Sequence RowValue::evaluate(const Expr& /*expr*/, Frame& frame, const Focus& /*focus*/) const {
    return StreamContext::of(frame).read(*this);
}

Island::Island(const Expr& original, Body& body, Use use, bool runs_once)
    : original(original),
      body(body),
      use(use),
      runs_once(runs_once),
      is_constant(!has_free_locals(original) && !reads_focus(original) && !may_construct(original)) {}

std::unique_ptr<Iterator> Island::iterate(const Expr& /*expr*/, Frame& frame, const Focus& focus) const {
    return StreamContext::of(frame).run(*this, frame, focus);
}

}  // namespace xq
