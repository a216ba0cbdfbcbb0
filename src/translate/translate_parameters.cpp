#include "catalog/scans.h"
#include "eval/traits.h"
#include "rewrite/expr_builder.h"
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

bool Translator::is_allowed(const Expr& expr, const Scalar& scalar) {
    if (scalar.may_fail && (is_careful || sql_.is_for_shards))
        refuse(expr, is_careful ? "SQL would be slower, or could not let its errors be caught"
                                : "the shards cannot compute it");
    else if (!budgets_.allows(budget::scalar_size, scalar.size))
        refuse(expr, "its SQL would be too large");
    else
        return true;
    return false;
}

const Expr* Translator::as_parameter(const Expr& expr) const {
    if (const Binding* bound = expr.kind == ExprKind::variable ? binding(variable_of(expr)) : nullptr)
        return std::holds_alternative<const Expr*>(*bound) ? std::get<const Expr*>(*bound) : nullptr;
    bool uses_definitions = false;
    const bool depends_on_rows = any_expr(expr, [&](const Expr& part) {
        const Binding* bound = part.kind == ExprKind::variable ? binding(variable_of(part)) : nullptr;
        const auto* definition = bound ? std::get_if<const Expr*>(bound) : nullptr;
        if (!definition)
            return bound || !is_safe_to_compute_early(part);
        uses_definitions = true;
        return reads_focus(**definition) || may_construct(**definition) ||
               count_exprs(**definition) > budget::shared_value.amount;
    });
    if (depends_on_rows || (focus && reads_focus(expr)))
        return nullptr;
    return uses_definitions ? with_definitions(expr) : &expr;
}

// Parameters are computed before the let clauses that they stand under.
Expr* Translator::with_definitions(const Expr& expr) const {
    check_stack();
    if (const Binding* bound = expr.kind == ExprKind::variable ? binding(variable_of(expr)) : nullptr)
        return module_.add_expr(*std::get<const Expr*>(*bound));
    Expr* copy = module_.add_expr(expr);
    for (Expr*& operand : copy->operands)
        operand = with_definitions(*operand);
    return copy;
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
        return refuse(expr, "its value is not one string, number or boolean");
    return plain_value(supplied.sql, supplied.form.type, supplied.form.digits);
}

}  // namespace xq
