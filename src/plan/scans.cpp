#include "plan/scans.h"

#include "eval/types.h"
#include "plan/execution.h"
#include "syntax/walk.h"

namespace xq {

Sequence Scan::evaluate(const Expr& /*expr*/, Frame& frame, const Focus& /*focus*/) const {
    const Node document = Execution::of(frame).whole_document(view);
    if (level == Level::document)
        return document;
    const Node root = document.at(1);
    if (level == Level::root)
        return root;
    Sequence tuples;
    select_axis(root, Axis::child, {}, tuples);
    return tuples;
}

Sequence SealedView::evaluate(const Expr& /*expr*/, Frame& frame, const Focus& /*focus*/) const {
    return Execution::of(frame).view_document(view);
}

Sequence NamedDocument::evaluate(const Expr& expr, Frame& frame, const Focus& focus) const {
    static const SequenceType type = parse_sequence_type("xs:string?");
    const Sequence name = convert(xq::evaluate(expr[0], frame, focus), type);
    Execution& execution = Execution::of(frame);
    if (only_asks)
        return Atomic::boolean(!name.empty() && execution.has_document(name.front().atomic().text(), scope));
    return name.empty() ? Sequence() : execution.named_document(name.front().atomic().text(), scope);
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

bool is_table_domain(const Expr& expr) {
    return tuple_scan(expr) || (operator_of<StoredScan>(path_start(expr)) && !is_descendant_shorthand(expr));
}

bool is_sorting_step(const Expr& expr) {
    return expr.kind == ExprKind::step && expr.operands.size() == 1 && expr.as<Step>().axis == Axis::self &&
           !expr.as<Step>().test.kind;
}

const Expr& first_domain(const Expr& expr) {
    for (const Expr* current = &expr;;) {
        if (current->kind == ExprKind::flwor && (*current)[0].kind == ExprKind::for_clause)
            current = (*current)[0].operands[0];
        else if (is_sorting_step(*current) ||
                 (calls(*current, {"distinct-values"}) && current->operands.size() == 1))
            current = current->operands[0];
        else
            return *current;
    }
}

}  // namespace xq
