#include <array>

#include "translate/twins.h"

namespace xq {
namespace {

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

scalar::Operation operation_for(ArithmeticOp op) {
    switch (op) {
    case ArithmeticOp::add:
        return scalar::Operation::add;
    case ArithmeticOp::subtract:
        return scalar::Operation::subtract;
    case ArithmeticOp::multiply:
        return scalar::Operation::multiply;
    case ArithmeticOp::modulo:
        return scalar::Operation::modulo;
    default:
        return scalar::Operation::divide;
    }
}

// SQL's own division picks its precision by another rule.
const Scalar* divide(Algebra& sql, const Scalar* dividend, const Scalar* divisor) {
    const SqlType* numeric = sql.type(SqlKind::decimal);
    return sql.own_call("xquery_divide", numeric, {sql.cast(dividend, numeric), sql.cast(divisor, numeric)});
}

// Without a value, of the rows.
const Scalar* aggregate_call(Algebra& sql, scalar::AggregateCall call, const SqlType* type,
                             const Scalar* value, const Scalar* filter) {
    Scalars arguments = {value, filter};
    std::erase(arguments, nullptr);
    call.has_filter = filter != nullptr;
    return sql.make(call, type, std::move(arguments));
}

const Scalar* sum_call(Algebra& sql, const Scalar* value, const Scalar* filter) {
    const bool is_narrow = value->type->kind == SqlKind::integer && value->type != sql.type(SqlKind::integer);
    return aggregate_call(sql, {"sum"}, sql.type(is_narrow ? SqlKind::integer : SqlKind::decimal), value,
                          filter);
}

std::optional<AggregateTwin> extreme(Algebra& sql, std::string_view function, const Value& value,
                                     const Scalar* filter) {
    if (value.type == AtomicType::untyped_atomic || value.type == AtomicType::boolean || value.is_stand_in ||
        (value.is_text() && !sql.database.has_code_point_text()))
        return std::nullopt;
    const Scalar* argument = value.is_text() ? sql.by_code_point(value.sql) : value.sql;
    const SqlType* type = value.is_text() ? sql.type(SqlKind::text) : argument->type;
    const auto call = [&](std::string_view name) {
        return aggregate_call(sql, {name}, type, argument, filter);
    };
    Value result = value.as(call(function));
    if (value.is_text())
        result.collation = code_point_collation;
    // One NaN makes either NaN.
    if (value.may_be_nan && function == "min") {
        const Scalar* greatest = call("max");
        result.sql = sql.choose(sql.equal(greatest, sql.not_a_number(type)), greatest, result.sql);
    }
    return AggregateTwin{result};
}

// The server's own operators raise an error where a double overflows or underflows.
MaybeValue double_arithmetic(Algebra& sql, ArithmeticOp op, const Value& left, const Value& right) {
    constexpr std::array<std::string_view, 4> names = {"xquery_add", "xquery_subtract", "xquery_multiply",
                                                       "xquery_quotient"};
    const MaybeValue first = cast_twin(sql, left, AtomicType::float64);
    const MaybeValue second = cast_twin(sql, right, AtomicType::float64);
    if (!first || !second || op > ArithmeticOp::divide || sql.is_for_shards)
        return std::nullopt;
    Value result = plain_value(sql.own_call(names.at(static_cast<std::size_t>(op)),
                                            sql.type(SqlKind::float64), {first->sql, second->sql}),
                               AtomicType::float64);
    result.may_be_nan = true;
    return result;
}

Value days_between(Algebra& sql, const Scalar* later, const Scalar* earlier) {
    const auto finite = [&](const Scalar* date) {
        return sql.provided(sql.call("isfinite", sql.type(SqlKind::boolean), {date}), date);
    };
    Value days =
        plain_value(sql.make(scalar::Operation::subtract, sql.type("int4"), {finite(later), finite(earlier)}),
                    AtomicType::day_time_duration);
    days.is_stand_in = true;
    return days;
}

std::optional<AggregateTwin> double_total(Algebra& sql, Twin function, const Value& value,
                                          const Scalar* filter) {
    const SqlType* type = sql.type(SqlKind::float64);
    AggregateTwin twin = {
        plain_value(aggregate_call(sql, {.name = "xquery_sum", .is_own = true}, type, value.sql, filter),
                    AtomicType::float64)};
    twin.value.may_be_nan = true;
    if (function.form == Twin::average) {
        const Scalar* count = aggregate_call(sql, {.name = "count", .is_never_null = true},
                                             sql.type(SqlKind::integer), value.sql, filter);
        twin.value.sql = sql.own_call("xquery_quotient", type, {twin.value.sql, sql.cast(count, type)});
    }
    return sql.is_for_shards ? std::nullopt : std::optional(twin);
}

}  // namespace

MaybeValue arithmetic_twin(Algebra& sql, ArithmeticOp op, const Value& left, Value right,
                           bool right_may_be_zero) {
    const auto is_double = [](const Value& side) {
        return side.type == AtomicType::float64 && !side.sum_or_null;
    };
    const auto is_date = [](const Value& side) { return side.sql->type->kind == SqlKind::date; };
    if (is_numeric(left.type) && is_numeric(right.type) && (is_double(left) || is_double(right)))
        return double_arithmetic(sql, op, left, right);
    if (op == ArithmeticOp::subtract && is_date(left) && is_date(right))
        return days_between(sql, left.sql, right.sql);
    if (!is_exact(left) || !is_exact(right))
        return std::nullopt;
    if (op >= ArithmeticOp::divide && right_may_be_zero)
        right.sql = sql.provided(sql.compare(right.sql, Comparison::ne, sql.number(0)),
                                 sql.cast(right.sql, right.sql->type));
    const bool are_integers = left.type == AtomicType::integer && right.type == AtomicType::integer;
    const bool is_whole = op == ArithmeticOp::integer_divide || (are_integers && op != ArithmeticOp::divide);
    Value result = plain_value(nullptr, is_whole ? AtomicType::integer : AtomicType::decimal,
                               result_digits(op, left, right));
    result.may_be_nan = left.may_be_nan || right.may_be_nan;
    const auto may_be_integer = [](const Value& side) {
        return side.is_stand_in || side.type == AtomicType::integer;
    };
    result.is_stand_in =
        !is_whole && op != ArithmeticOp::divide && may_be_integer(left) && may_be_integer(right);

    const SqlType* type = type_for(sql, result.digits, is_sql_integer(left) && is_sql_integer(right));
    const Scalar* first =
        right.sql->type == type && type->kind == SqlKind::decimal && !right.sql->is_constant()
            ? left.sql
            : sql.cast(left.sql, type);
    if (op == ArithmeticOp::divide)
        result.sql = divide(sql, left.sql, right.sql);
    else if (op == ArithmeticOp::integer_divide && type->kind != SqlKind::integer)
        result.sql = sql.call("div", type, {first, right.sql});
    else
        result.sql = sql.make(operation_for(op), type, {first, right.sql});
    return result;
}

MaybeValue negation_twin(Algebra& sql, const Value& value) {
    if (!is_numeric(value.type) || value.sum_or_null)
        return std::nullopt;
    const SqlType* type = is_sql_integer(value) ? type_for(sql, value.digits, true) : value.sql->type;
    Value result = value.as(sql.make(scalar::Operation::minus, type, {sql.cast(value.sql, type)}));
    result.from_column = false;
    return result;
}

MaybeValue rounding_twin(Algebra& sql, Twin twin, const Value& value) {
    if (!is_numeric(value.type) || value.sum_or_null)
        return std::nullopt;
    Value result = value.as(value.sql);
    result.from_column = false;
    if (twin.form == Twin::absolute) {
        const SqlType* type = is_sql_integer(value) ? type_for(sql, value.digits, true) : value.sql->type;
        result.sql = sql.call("abs", type, {sql.cast(value.sql, type)});
        return result;
    }
    if (is_sql_integer(value))
        return result;
    if (value.type == AtomicType::float32 || (twin.form == Twin::round_half_up && !is_exact(value)))
        return std::nullopt;
    // Halves go up in XQuery, and away from zero in SQL.
    const SqlType* type = value.sql->type;
    const Scalar* argument =
        twin.form == Twin::round_half_up
            ? sql.make(scalar::Operation::add, type, {value.sql, sql.literal("0.5", type)})
            : value.sql;
    result.sql = sql.call(twin.form == Twin::rounding ? twin.sql_name : "floor", type, {argument});
    result.digits += result.digits > 0 ? 1 : 0;
    return result;
}

// Halves go up, so half of the last place is added, and the rest cut off.
MaybeValue precision_twin(Algebra& sql, const Value& value, int precision) {
    if (!is_exact(value))
        return std::nullopt;
    const SqlType* type = sql.type(SqlKind::decimal);
    const auto times_power = [&](const Scalar* number, int exponent) {
        return sql.make(scalar::Operation::multiply, type,
                        {number, sql.literal(Decimal(1).shifted(exponent).to_string(), type)});
    };
    Value scaled = value.as(times_power(sql.cast(value.sql, type), precision));
    MaybeValue result = rounding_twin(sql, {Twin::round_half_up}, scaled);
    if (result) {
        result->sql = times_power(result->sql, -precision);
        if (value.type == AtomicType::integer)
            result->sql = sql.call("trunc", type, {result->sql});
    }
    return result;
}

MaybeValue component_twin(Algebra& sql, const Builtin& function, const Value& value) {
    if (value.type != function.signature().parameter(0).atomic || value.is_stand_in)
        return std::nullopt;
    const std::string_view field = function.twin.sql_name;
    const Scalar* local = value.sql;
    if (local->type->kind == SqlKind::timestamptz)
        local = sql.call("timezone", sql.type(SqlKind::timestamp), {sql.text("UTC"), local});
    const SqlType* numeric = sql.type(SqlKind::decimal);
    const Scalar* part =
        sql.make(scalar::Call{"extract", scalar::Call::Nulls::at_will}, numeric, {sql.text(field), local});
    // SQL has no year 0.
    if (field == "year")
        part = sql.choose(sql.compare(part, Comparison::lt, sql.number(0)),
                          sql.make(scalar::Operation::add, numeric, {part, sql.number(1)}), part);
    constexpr int year_digits = 7;  // dates end in the year 5,874,897
    Value result = plain_value(part, function.signature().result.atomic, year_digits);
    result.whole = field == "year" && value.sql->column() ? value.sql : nullptr;
    return result;
}

const Scalar* signed_extreme_twin(Algebra& sql, Twin function, const Value& value, const Scalar* filter) {
    const SqlType* wide = sql.type(SqlKind::float64);
    const scalar::AggregateCall call = {.name = function.sql_name == "min" ? "xquery_min" : "xquery_max",
                                        .is_own = true};
    return sql.cast(aggregate_call(sql, call, wide, sql.cast(value.sql, wide), filter), value.sql->type);
}

std::optional<AggregateTwin> aggregate_twin(Algebra& sql, Twin function, const Value& value,
                                            const Scalar* filter) {
    Value argument = value;
    if (value.sql->is_constant())
        argument.sql = sql.cast(value.sql, value.sql->type);
    if (function.form == Twin::extreme)
        return extreme(sql, function.sql_name, argument, filter);
    if (value.type == AtomicType::float64)
        return double_total(sql, function, argument, filter);
    if (!is_exact(value))
        return std::nullopt;

    AggregateTwin twin = {plain_value(sum_call(sql, argument.sql, filter), value.type, value.digits)};
    twin.value.may_be_nan = value.may_be_nan;
    if (function.form == Twin::sum) {
        constexpr int digits_of_row_count = 12;  // a table of 32 TB has no more rows
        twin.value.digits += value.digits > 0 ? digits_of_row_count : 0;
        twin.when_empty = sql.number(0);
        return twin;
    }
    // Over no rows the sum is NULL, so the count of 0 is never divided by.
    const Scalar* count = aggregate_call(sql, {.name = "count", .is_never_null = true},
                                         sql.type(SqlKind::integer), argument.sql, filter);
    twin.value.sql = divide(sql, twin.value.sql, count);
    twin.value.type = AtomicType::decimal;
    return twin;
}

AggregateTwin count_twin(Algebra& sql, const Scalar* distinct, const Scalar* filter) {
    const scalar::AggregateCall count = {
        .name = "count", .is_distinct = distinct != nullptr, .is_never_null = true};
    const Scalar* call = aggregate_call(sql, count, sql.type(SqlKind::integer), distinct, filter);
    return {plain_value(call, AtomicType::integer, double_digits), sql.number(0)};
}

}  // namespace xq
