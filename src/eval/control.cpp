// Quantifiers, switch, typeswitch and try/catch.
#include <algorithm>

#include "eval/shortcuts/joins.h"
#include "eval/types.h"
#include "syntax/places.h"
#include "xdm/array.h"

namespace xq {
namespace {

bool case_applies(const Expr& clause, const std::optional<Atomic>& operand, Frame& frame,
                  const Focus& focus) {
    for (std::size_t index = 0; index + 1 < clause.operands.size(); ++index) {
        const std::optional<Atomic> value = evaluate_atomic(clause[index], frame, focus, "value of a case");
        if (operand && value ? same_value(*operand, *value, frame.context.collation(clause.location))
                             : !operand && !value)
            return true;
    }
    return false;
}

const Expr* find_handler(const Expr& try_catch, const QName& code) {
    for (std::size_t index = 1; index < try_catch.operands.size(); ++index) {
        for (const NameTest& test : try_catch[index].as<std::vector<NameTest>>()) {
            if (test.matches(code))
                return &try_catch[index];
        }
    }
    return nullptr;
}

Sequence error_property(const Error& error, std::string_view property, const Module& module) {
    if (property == "code")
        return Atomic::qname(error.code);
    if (property == "description")
        return Atomic::string(error.message);
    if (property == "value" && error.value)
        return static_cast<const Array&>(*error.value).members().front();
    if (!error.location)
        return {};
    if (property == "line-number")
        return integer_result(position_of(module, *error.location).line);
    if (property == "column-number")
        return integer_result(position_of(module, *error.location).column);
    if (const std::string& source = module.unit_at(*error.location).name;
        property == "module" && !source.empty())
        return Atomic::string(source);
    return {};
}

}  // namespace

bool test_quantifier(const Expr& expr, Frame& frame, const Focus& focus) {
    const bool decisive = expr.kind == ExprKind::some;
    Candidates domain(ItemSource(expr[0], frame, focus), join_of(expr), frame, focus);
    while (std::optional<Item> item = domain.next()) {
        bind_variable(*expr.variables[0], std::move(*item), frame);
        if (evaluate_unsettled(expr[1], domain, frame, focus) == decisive)
            return decisive;
    }
    return !decisive;
}

Sequence evaluate_switch(const Expr& expr, Frame& frame, const Focus& focus) {
    const std::optional<Atomic> operand = evaluate_atomic(expr[0], frame, focus, "operand of a switch");
    for (std::size_t index = 1; index + 1 < expr.operands.size(); ++index) {
        if (case_applies(expr[index], operand, frame, focus))
            return evaluate(*expr[index].operands.back(), frame, focus);
    }
    return evaluate(*expr.operands.back(), frame, focus);
}

Sequence evaluate_typeswitch(const Expr& expr, Frame& frame, const Focus& focus) {
    Sequence operand = evaluate(expr[0], frame, focus);
    // The default comes last, so it is what the search ends on.
    const Expr& chosen =
        **std::find_if(expr.operands.begin() + 1, expr.operands.end() - 1, [&](const Expr* clause) {
            const auto& types = clause->as<std::vector<SequenceType>>();
            return std::any_of(types.begin(), types.end(),
                               [&](const SequenceType& type) { return matches(operand, type); });
        });
    if (!chosen.variables.empty())
        frame[*chosen.variables[0]] = std::move(operand);
    return evaluate(chosen[0], frame, focus);
}

Sequence evaluate_try(const Expr& expr, Frame& frame, const Focus& focus) {
    const Expr* handler = nullptr;
    try {
        return evaluate(expr[0], frame, focus);
    } catch (const Error& error) {
        handler = find_handler(expr, error.code);
        if (!handler || frame.context.prolog_has_failed())
            throw;
        for (const Variable* variable : handler->variables)
            frame[*variable] = error_property(error, variable->name.local(), frame.context.module());
    }
    return evaluate((*handler)[0], frame, focus);
}

}  // namespace xq
