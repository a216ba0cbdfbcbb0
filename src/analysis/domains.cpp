#include "analysis/domains.h"

#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {

bool is_table_domain(const Expr& expr) {
    return tuple_scan(expr) || (operator_of<StoredScan>(path_start(expr)) && !is_descendant_shorthand(expr));
}

Expr* after_lets(const Expr& expr) {
    const auto is_let = [](const Expr* clause) { return clause->kind == ExprKind::let_clause; };
    const bool has_only_lets =
        expr.kind == ExprKind::flwor && std::all_of(expr.operands.begin(), expr.operands.end() - 1, is_let);
    return has_only_lets ? expr.operands.back() : nullptr;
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
                 (calls(*current, Twin::distinct_values) && current->operands.size() == 1))
            current = current->operands[0];
        else
            return *current;
    }
}

const Expr& step_origin(const Expr& step) {
    return is_descendant_shorthand(step[0]) && step.as<Step>().axis == Axis::child ? step[0][0] : step[0];
}

std::vector<const ViewNode*> reach(const ViewNode& origin, const Expr& step) {
    const Step& detail = step.as<Step>();
    return follow(origin, &step_origin(step) == &step[0] ? detail.axis : Axis::descendant, detail.test);
}

}  // namespace xq
