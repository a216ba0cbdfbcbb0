#include "analysis/steps.h"

#include "syntax/walk.h"

namespace xq {
namespace {

bool collect_tests(const Expr& picker, DownwardStep& step) {
    check_stack();
    if (picker.kind == ExprKind::sequence || picker.kind == ExprKind::node_union) {
        return !picker.operands.empty() &&
               std::all_of(picker.operands.begin(), picker.operands.end(),
                           [&](const Expr* part) { return collect_tests(*part, step); });
    }
    if (picker.kind != ExprKind::step || picker.operands.size() != 1 ||
        picker[0].kind != ExprKind::context_item || picker.as<Step>().axis != Axis::child)
        return false;
    step.tests.push_back(picker.as<Step>().test);
    return true;
}

}  // namespace

std::optional<PathStep> path_step(const Expr& expr) {
    PathStep result = {};
    if (expr.kind == ExprKind::step) {
        const Step& step = expr.as<Step>();
        if (step.axis > Axis::descendant_or_self || step.may_skip_root)
            return std::nullopt;
        result.step = {step.axis, {step.test}};
        result.predicates = std::span(expr.operands).subspan(1);
    } else if (expr.kind != ExprKind::path || !collect_tests(expr[1], result.step)) {
        return std::nullopt;
    }
    result.input = expr.operands[0];
    if (is_descendant_shorthand(*result.input) &&
        (result.step.axis == Axis::child || result.step.axis == Axis::attribute)) {
        result.input = result.input->operands[0];
        result.step.starts_at_any_depth = true;
    }
    return result;
}

const Expr& path_start(const Expr& expr) {
    const Expr* start = &expr;
    for (auto step = path_step(*start); step && step->predicates.empty(); step = path_step(*start))
        start = step->input;
    return *start;
}

}  // namespace xq
