#include "catalog/scans.h"
#include "eval/traits.h"
#include "syntax/walk.h"
#include "translate/translator.h"

namespace xq {
namespace {

// A parameter is computed even where the query would not get to it. A declared function might then recurse
// without the row that ends its recursion.
bool is_safe_to_compute_early(const Expr& part) {
    return part.kind != ExprKind::planned && part.kind != ExprKind::dynamic_call &&
           part.kind != ExprKind::function_ref && part.kind != ExprKind::inline_function &&
           !(part.kind == ExprKind::call && part.as<Callee>().declared);
}

bool is_the_same_in_every_run(const Expr& expr) {
    return !reads_focus(expr) && !any_expr(expr, [](const Expr& part) {
        return part.kind == ExprKind::variable || reads_outside(part);
    });
}

}  // namespace

const Binding* Translator::binding(const Variable& variable) const {
    const auto found = scope_.find(&variable);
    return found == scope_.end() ? nullptr : &found->second;
}

Translator::Refused Translator::refuse(const Expr& expr, std::string reason) {
    refusal_ = {expr.location, std::move(reason)};
    return {};
}

// Bounds the work of planning, however a query is nested.
bool Translator::spend_step(const Expr& expr) {
    check_stack();
    const bool is_allowed = steps_.spend();
    if (!is_allowed)
        refuse(expr, "the query is too large to translate");
    return is_allowed;
}

const Expr* Translator::as_parameter(const Expr& expr) const {
    if (const Binding* bound = expr.kind == ExprKind::variable ? binding(variable_of(expr)) : nullptr)
        return std::holds_alternative<const Expr*>(*bound) ? std::get<const Expr*>(*bound) : nullptr;
    const bool depends_on_rows = any_expr(expr, [&](const Expr& part) {
        return !is_safe_to_compute_early(part) ||
               (part.kind == ExprKind::variable && binding(variable_of(part)));
    });
    return depends_on_rows || (focus && reads_focus(expr)) ? nullptr : &expr;
}

Translator::Supplied Translator::supply(Parameter parameter) {
    const Fit fit = fitter_(parameter);
    Supplied supplied = {fit.form};
    const bool is_list = fit.form.count == Form::Count::many;
    if (!is_the_same_in_every_run(*parameter.expr)) {
        supplied.sql = fit.form.sql_type
                           ? sql_.make(scalar::Parameter{parameters_.size(), is_list}, fit.form.sql_type)
                           : nullptr;
        parameter.form = fit.form;
        parameters_.push_back(std::move(parameter));
    } else if (is_list) {
        supplied.sql = sql_.make(scalar::ConstantArray{fit.texts}, fit.form.sql_type);
    } else if (fit.form.count == Form::Count::one) {
        supplied.sql = sql_.literal(fit.texts[0], fit.form.sql_type);
    }
    return supplied;
}

Translator::Supplied Translator::supply(const Expr& expr, Parameter::Purpose purpose) {
    Parameter parameter;
    parameter.expr = &expr;
    parameter.purpose = purpose;
    return supply(std::move(parameter));
}

MaybeValue Translator::supplied_value(const Expr& expr) {
    const Supplied supplied = supply(expr, Parameter::Purpose::value);
    if (supplied.form.count != Form::Count::one)
        return refuse(expr, "its value is not one string, integer, decimal or boolean");
    return plain_value(supplied.sql, supplied.form.type, supplied.form.digits);
}

}  // namespace xq
