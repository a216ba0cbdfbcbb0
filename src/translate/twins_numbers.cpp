#include <fmt/core.h>

#include "translate/twins.h"

namespace xq {
namespace {

// SQL raises an error where a double overflows or underflows, so doubles have no twins here.
bool is_exact(const Value& value) {
    return value.type == AtomicType::integer || value.type == AtomicType::decimal;
}

bool is_sql_integer(const Value& value) {
    return value.sql->type->kind == SqlKind::integer;
}

// A type in which a result of so many digits cannot overflow.
const SqlType* type_for(Algebra& sql, int digits, bool from_integers) {
    return sql.type(from_integers && digits > 0 && digits <= bigint_digits ? SqlKind::integer
                                                                           : SqlKind::decimal);
}

int result_digits(ArithmeticOp op, const Value& left, const Value& right) {
    if (left.digits == 0 || right.digits == 0)
        return 0;
    if (op == ArithmeticOp::multiply)
        return left.digits + right.digits;
    if (op == ArithmeticOp::add || op == ArithmeticOp::subtract)
        return std::max(left.digits, right.digits) + 1;
    return right.type == AtomicType::integer ? left.digits : 0;
}

// SQL's own division picks its precision by another rule.
const Scalar* divide(Algebra& sql, const Scalar* dividend, const Scalar* divisor) {
    const SqlType* numeric = sql.type(SqlKind::decimal);
    return sql.strict(numeric, "{2}({0}, {1})",
                      {sql.cast(dividend, numeric), sql.cast(divisor, numeric),
                       sql.name(sql.database.own_function("xquery_divide"))});
}

const Scalar* aggregate_call(Algebra& sql, const SqlType* type, std::string pattern, Scalars arguments,
                             const Scalar* filter) {
    if (filter) {
        pattern += fmt::format(" FILTER (WHERE {{{}}})", arguments.size());
        arguments.push_back(filter);
    }
    return sql.partial(type, std::move(pattern), std::move(arguments));
}

const Scalar* sum_call(Algebra& sql, const Scalar* value, const Scalar* filter) {
    const bool is_narrow = value->type->kind == SqlKind::integer && value->type != sql.type(SqlKind::integer);
    return aggregate_call(sql, sql.type(is_narrow ? SqlKind::integer : SqlKind::decimal),
                          "pg_catalog.sum({0})", {value}, filter);
}

std::optional<AggregateTwin> extreme(Algebra& sql, std::string_view function, const Value& value,
                                     const Scalar* filter) {
    // Untyped values are cast to double first, which may fail.
    if (value.type == AtomicType::untyped_atomic || value.type == AtomicType::boolean ||
        (value.is_text() && !sql.database.has_code_point_text()))
        return std::nullopt;
    const Scalar* argument = value.is_text() ? sql.by_code_point(value.sql) : value.sql;
    const SqlType* type = value.is_text() ? sql.type(SqlKind::text) : argument->type;
    const auto call = [&](std::string_view name) {
        return aggregate_call(sql, type, fmt::format("pg_catalog.{}({{0}})", name), {argument}, filter);
    };
    Value result = value.as(call(function));
    if (value.is_text())
        result.collation = code_point_collation;
    // One NaN makes either NaN.
    if (value.may_be_nan && function == "min") {
        const Scalar* greatest = call("max");
        result.sql = sql.choose(sql.compare(greatest, "=", sql.text("NaN")), greatest, result.sql);
    }
    return AggregateTwin{result};
}

}  // namespace

MaybeValue arithmetic_twin(Algebra& sql, ArithmeticOp op, const Value& left, const Value& right) {
    if (!is_exact(left) || !is_exact(right))
        return std::nullopt;
    const bool are_integers = left.type == AtomicType::integer && right.type == AtomicType::integer;
    const bool is_whole = op == ArithmeticOp::integer_divide || (are_integers && op != ArithmeticOp::divide);
    Value result = plain_value(nullptr, is_whole ? AtomicType::integer : AtomicType::decimal,
                               result_digits(op, left, right));
    result.may_be_nan = left.may_be_nan || right.may_be_nan;

    const SqlType* type = type_for(sql, result.digits, is_sql_integer(left) && is_sql_integer(right));
    const Scalar* first =
        right.sql->type == type && type->kind == SqlKind::decimal && right.sql->kind != Scalar::Kind::constant
            ? left.sql
            : sql.cast(left.sql, type);
    switch (op) {
    case ArithmeticOp::add:
        result.sql = sql.infix(type, first, "+", right.sql);
        break;
    case ArithmeticOp::subtract:
        result.sql = sql.infix(type, first, "-", right.sql);
        break;
    case ArithmeticOp::multiply:
        result.sql = sql.infix(type, first, "*", right.sql);
        break;
    case ArithmeticOp::modulo:
        result.sql = sql.infix(type, first, "%", right.sql);
        break;
    case ArithmeticOp::integer_divide:
        result.sql = type->kind == SqlKind::integer
                         ? sql.infix(type, first, "/", right.sql)
                         : sql.strict(type, "pg_catalog.div({0}, {1})", {first, right.sql});
        break;
    case ArithmeticOp::divide:
        result.sql = divide(sql, left.sql, right.sql);
        break;
    }
    return result;
}

MaybeValue negation_twin(Algebra& sql, const Value& value) {
    if (!is_numeric(value.type))
        return std::nullopt;
    const SqlType* type = is_sql_integer(value) ? type_for(sql, value.digits, true) : value.sql->type;
    Value result = value.as(
        sql.strict(type, "OPERATOR(pg_catalog.-) {0}", {sql.cast(value.sql, type)}, Precedence::infix));
    result.from_column = false;
    return result;
}

MaybeValue rounding_twin(Algebra& sql, Twin twin, const Value& value) {
    if (!is_numeric(value.type))
        return std::nullopt;
    Value result = value.as(value.sql);
    result.from_column = false;
    if (twin.form == Twin::absolute) {
        const SqlType* type = is_sql_integer(value) ? type_for(sql, value.digits, true) : value.sql->type;
        result.sql = sql.strict(type, "pg_catalog.abs({0})", {sql.cast(value.sql, type)});
        return result;
    }
    if (is_sql_integer(value))
        return result;
    if (value.type == AtomicType::float32 || (twin.form == Twin::round_half_up && !is_exact(value)))
        return std::nullopt;
    // Halves go up in XQuery, and away from zero in SQL.
    const SqlType* type = value.sql->type;
    const Scalar* argument = twin.form == Twin::round_half_up
                                 ? sql.infix(type, value.sql, "+", sql.literal("0.5", type))
                                 : value.sql;
    result.sql = sql.strict(
        type, fmt::format("pg_catalog.{}({{0}})", twin.form == Twin::rounding ? twin.sql_name : "floor"),
        {argument});
    result.digits += result.digits > 0 ? 1 : 0;
    return result;
}

MaybeValue component_twin(Algebra& sql, const Builtin& function, const Value& value) {
    if (value.type != function.signature().parameter(0).atomic)
        return std::nullopt;
    const std::string_view field = function.twin.sql_name;
    const Scalar* local = value.sql;
    if (local->type->kind == SqlKind::timestamptz)
        local = sql.strict(sql.type(SqlKind::timestamp), "pg_catalog.timezone('UTC', {0})", {local});
    const SqlType* numeric = sql.type(SqlKind::decimal);
    const Scalar* part = sql.partial(numeric, fmt::format("pg_catalog.extract('{}', {{0}})", field), {local});
    // SQL has no year 0.
    if (field == "year")
        part = sql.choose(sql.compare(part, "<", sql.number(0)), sql.infix(numeric, part, "+", sql.number(1)),
                          part);
    constexpr int year_digits = 7;
    return plain_value(part, function.signature().result.atomic, year_digits);
}

std::optional<AggregateTwin> aggregate_twin(Algebra& sql, Twin function, const Value& value,
                                            const Scalar* filter) {
    Value argument = value;
    if (value.sql->kind == Scalar::Kind::constant)
        argument.sql = sql.cast(value.sql, value.sql->type);
    if (function.form == Twin::extreme)
        return extreme(sql, function.sql_name, argument, filter);
    if (!is_exact(value))
        return std::nullopt;

    AggregateTwin twin = {plain_value(sum_call(sql, argument.sql, filter), value.type, value.digits)};
    twin.value.may_be_nan = value.may_be_nan;
    if (function.form == Twin::sum) {
        constexpr int digits_of_row_count = 12;
        twin.value.digits += value.digits > 0 ? digits_of_row_count : 0;
        twin.when_empty = sql.number(0);
        return twin;
    }
    // Over no rows the sum is NULL, so the count of 0 is never divided by.
    const Scalar* count =
        aggregate_call(sql, sql.type(SqlKind::integer), "pg_catalog.count({0})", {argument.sql}, filter);
    twin.value.sql = divide(sql, twin.value.sql, count);
    twin.value.type = AtomicType::decimal;
    return twin;
}

AggregateTwin count_twin(Algebra& sql, const Scalar* distinct, const Scalar* filter) {
    std::string pattern = distinct ? "pg_catalog.count(DISTINCT {0})" : "pg_catalog.count(*)";
    Scalars arguments = distinct ? Scalars{distinct} : Scalars{};
    const Scalar* call =
        aggregate_call(sql, sql.type(SqlKind::integer), std::move(pattern), arguments, filter);
    return {
        plain_value(sql.total(call->type, call->text, call->arguments), AtomicType::integer, double_digits),
        sql.number(0)};
}

}  // namespace xq
