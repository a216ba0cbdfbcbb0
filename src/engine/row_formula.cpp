#include "engine/row_formula.h"

#include <fmt/core.h>

#include "eval/bind/binder.h"
#include "eval/evaluator.h"
#include "eval/reach.h"
#include "syntax/parser.h"
#include "translate/formula.h"
#include "translate/value.h"
#include "xdm/tree/tree_builder.h"

namespace xq {

RowFormula::RowFormula(std::string text, std::span<const SqlType* const> types)
    : module_(parse_module(std::move(text))) {
    if (const std::optional<std::string> outside = find_outside_input(*module_))
        throw Error("XPST0017", "a formula cannot use " + *outside);
    xq::bind(*module_, {});
    const Expr& main = *module_->main.expr;
    function_ = main.kind == ExprKind::inline_function ? main.as<FunctionDeclaration*>() : nullptr;
    if (!function_ || function_->parameters.size() != types.size())
        throw Error("XPTY0004",
                    fmt::format("the formula is no inline function of {} arguments", types.size()));
    for (std::size_t index = 0; index < types.size(); ++index)
        inputs_.push_back(describe(*function_->parameters[index], *types[index]));
    frame_.emplace(context_.emplace(*module_, static_cast<Documents&>(*this)), function_->body);
}

RowFormula::Input RowFormula::describe(const Variable& parameter, const SqlType& type) {
    const std::string_view name = parameter.name.local();
    const std::string_view role = name.substr(0, name.find_last_not_of("0123456789") + 1);
    if (role == formula_element)
        return {&type, std::nullopt};
    const std::optional<AtomicType> atomic = role == formula_column ? type.column_type
                                             : role == formula_text ? AtomicType::untyped_atomic
                                                                    : find_atomic_type(role);
    if (!atomic || type.is_structured() || atomic == AtomicType::any_atomic || atomic >= AtomicType::qname)
        throw Error("XPTY0004", fmt::format("parameter ${} of the formula cannot take a value of type {}",
                                            name, type.sql_name));
    return {&type, atomic, role == formula_column};
}

Sequence RowFormula::read(const Input& input, Cell value) {
    if (value.is_null)
        return {};
    if (!input.type) {
        static const std::string origin = "an argument of a formula";
        TreeBuilder builder;
        builder.start_element(QName(formula_element));
        input.sql_type->build(value, builder, ColumnText(characters_, origin));
        builder.end();
        return builder.finish();
    }
    const std::string_view text = input.sql_type->text(value);
    if (input.type == AtomicType::string || input.type == AtomicType::untyped_atomic)
        return Atomic::from_text(text, *input.type);
    return value_from_sql(text, *input.type, input.from_column);
}

std::optional<Atomic> RowFormula::call(std::span<const Cell> arguments) {
    context_->forget_prolog_failure();
    for (std::size_t index = 0; index < inputs_.size(); ++index)
        (*frame_)[*function_->parameters[index]] = read(inputs_[index], arguments[index]);
    const Sequence result = evaluate(*function_->body.expr, *frame_, {});
    if (result.empty())
        return std::nullopt;
    if (result.size() > 1 || !result.front().is_atomic())
        throw LimitExceeded("a formula must give at most one atomic value");
    return result.front().atomic();
}

Node RowFormula::document(std::string_view name, Location /*place*/) {
    throw Error("FODC0002", "a formula cannot read " + quote_value(name));
}

}  // namespace xq
