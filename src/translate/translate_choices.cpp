// One of several values: conditionals, switches and defaults.
#include <algorithm>

#include "rewrite/focus.h"
#include "translate/translator.h"

namespace xq {
namespace {

// (a, b)[1] or head((a, b))
bool takes_first_listed(const Expr& expr) {
    return takes_first_item(expr) && expr[0].kind == ExprKind::sequence && !expr[0].operands.empty();
}

bool is_exact_number(AtomicType type) {
    return type == AtomicType::integer || type == AtomicType::decimal;
}

// One that holds the values of both, or null.
const SqlType* common_type(Algebra& sql, const Value& one, const Value& other) {
    if (one.sql->type == other.sql->type)
        return one.sql->type;
    if (!one.is_text() && !is_exact_number(one.type))
        return nullptr;
    const bool are_integers =
        one.sql->type->kind == SqlKind::integer && other.sql->type->kind == SqlKind::integer;
    return sql.type(one.is_text() ? SqlKind::text : are_integers ? SqlKind::integer : SqlKind::decimal);
}

}  // namespace

bool is_choice(const Expr& expr) {
    return expr.kind == ExprKind::conditional || expr.kind == ExprKind::switch_on || takes_first_listed(expr);
}

MaybeValue Translator::choice(const Expr& expr, Atomized atomized) {
    if (expr.kind == ExprKind::conditional)
        return conditional(expr, atomized);
    return expr.kind == ExprKind::switch_on ? switched(expr, atomized) : first_present(expr[0], atomized);
}

MaybeValue Translator::branch(const Expr& result, Atomized atomized) {
    std::optional<Selection> selection = select(result, atomized);
    if (!selection)
        return std::nullopt;
    if (!selection->is_single() || (!atomized && !std::holds_alternative<Value>(selection->item)))
        return no_twin(result);
    const MaybeValue item = atomize(result, *selection, atomized.value_or(Flavor::typed));
    if (!item || item->sum_or_null)
        return item ? no_twin(result) : MaybeValue();
    const Value plain = item->is_text() ? plain_text(sql_, *item) : *item;
    return plain.as(sql_.choose(sql_.all(selection->rows.conditions), sql_.cast(plain.sql, plain.sql->type)));
}

// Without a test, the first that is there.
MaybeValue Translator::either(const Expr& expr, const Scalar* test, Value then, Value otherwise) {
    const bool are_alike = then.type == otherwise.type || (then.is_text() && otherwise.is_text()) ||
                           (is_exact_number(then.type) && is_exact_number(otherwise.type));
    const SqlType* type =
        are_alike && then.is_utc == otherwise.is_utc ? common_type(sql_, then, otherwise) : nullptr;
    if (!type)
        return refuse(expr, "its branches differ in type");

    const Scalar* first = sql_.cast(then.sql, type);
    otherwise.sql = sql_.cast(otherwise.sql, type);
    then.sql = test ? sql_.choose(test, first, otherwise.sql) : sql_.coalesce(first, otherwise.sql);
    then.is_stand_in |=
        otherwise.is_stand_in || then.type != otherwise.type || then.from_column != otherwise.from_column;
    if (then.type != otherwise.type)
        then.type = then.is_text() ? AtomicType::string : AtomicType::decimal;
    then.from_column &= otherwise.from_column;
    then.may_be_nan |= otherwise.may_be_nan;
    then.digits = then.digits && otherwise.digits ? std::max(then.digits, otherwise.digits) : 0;
    if (!otherwise.collation.is_default)
        then.collation = otherwise.collation;
    return then;
}

MaybeValue Translator::conditional(const Expr& expr, Atomized atomized) {
    const Scalar* test = condition(expr[0]);
    if (test && test->is_constant())
        return branch(expr[test->is_truth(true) ? 1 : 2], atomized);
    const MaybeValue otherwise = test ? branch(expr[2], atomized) : std::nullopt;
    if (!otherwise)
        return std::nullopt;
    if (is_empty_sequence(expr[1]))
        return otherwise->as(sql_.choose(sql_.negate(test), otherwise->sql));
    const MaybeValue then = branch(expr[1], atomized);
    return then ? either(expr, test, *then, *otherwise) : std::nullopt;
}

// A case of another type than the operand's would not match, where a comparison raises an error or casts.
MaybeValue Translator::switched(const Expr& expr, Atomized atomized) {
    const MaybeValue operand = value(expr[0]);
    if (!operand || (operand->is_text() && !uses_code_points(expr)))
        return std::nullopt;
    MaybeValue result = branch(*expr.operands.back(), atomized);
    for (std::size_t index = expr.operands.size() - 2; result && index > 0; --index) {
        const std::span<Expr* const> parts = expr[index].operands;
        Scalars tests;
        for (const Expr* part : parts.first(parts.size() - 1)) {
            const MaybeValue wanted = as_parameter(*part) ? value(*part) : std::nullopt;
            const bool is_alike = wanted && (operand->is_text() ? wanted->is_text()
                                                                : is_exact_number(operand->type) &&
                                                                      is_exact_number(wanted->type));
            if (!is_alike)
                return no_twin(*part);
            tests.push_back(sql_.equal(operand->sql, wanted->sql));
        }
        const MaybeValue then = branch(*parts.back(), atomized);
        result = then ? either(expr, sql_.any(tests), *then, *result) : std::nullopt;
    }
    return result;
}

MaybeValue Translator::first_present(const Expr& items, Atomized atomized) {
    MaybeValue result = branch(items[0], atomized);
    for (std::size_t index = 1; result && result->sql->is_nullable && index < items.operands.size();
         ++index) {
        const MaybeValue next = branch(items[index], atomized);
        result = next ? either(items, nullptr, *result, *next) : std::nullopt;
    }
    return result;
}

}  // namespace xq
