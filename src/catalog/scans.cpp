#include "catalog/scans.h"

#include "eval/types.h"
#include "syntax/parser.h"
#include "syntax/walk.h"

namespace xq {

Sequence Scan::evaluate(const Expr& /*expr*/, Frame& frame, const Focus& /*focus*/) const {
    const Node document = DocumentContext::of(frame).whole_document(view);
    if (level == Level::document)
        return document;
    const Node root = document.at(1);
    if (level == Level::root)
        return root;
    Sequence tuples;
    select_axis(root, Axis::child, {}, tuples);
    return tuples;
}

Sequence StoredScan::evaluate(const Expr& /*expr*/, Frame& frame, const Focus& /*focus*/) const {
    DocumentContext& context = DocumentContext::of(frame);
    return document ? context.stored_document(view, *document) : context.stored_documents(view);
}

Sequence SealedView::evaluate(const Expr& /*expr*/, Frame& frame, const Focus& /*focus*/) const {
    return DocumentContext::of(frame).view_document(view);
}

Sequence NamedDocument::evaluate(const Expr& expr, Frame& frame, const Focus& focus) const {
    static const SequenceType type = parse_sequence_type("xs:string?");
    const Sequence name = convert(xq::evaluate(expr[0], frame, focus), type);
    DocumentContext& context = DocumentContext::of(frame);
    if (only_asks)
        return Atomic::boolean(!name.empty() && context.has_document(name.front().atomic().text(), scope));
    return name.empty() ? Sequence() : context.named_document(name.front().atomic().text(), scope);
}

const Scan* tuple_scan(const Expr& expr) {
    const Scan* scan = operator_of<Scan>(expr);
    return scan && scan->level == Scan::Level::tuples ? scan : nullptr;
}

bool is_scan(const Expr& expr) {
    return operator_of<Scan>(expr) || operator_of<StoredScan>(expr);
}

bool has_scan(const Expr& expr) {
    return any_expr(expr, is_scan);
}

}  // namespace xq
