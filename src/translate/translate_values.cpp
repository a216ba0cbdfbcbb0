#include <algorithm>

#include "eval/traits.h"
#include "rewrite/expr_builder.h"
#include "syntax/walk.h"
#include "translate/translator.h"

namespace xq {
namespace {

bool is_boolean_expression(const Expr& expr) {
    return expr.kind == ExprKind::logical_and || expr.kind == ExprKind::logical_or ||
           expr.kind == ExprKind::general_compare || twin_of(expr).is_condition();
}

const Scalar* concatenated(Algebra& sql, const Scalar* start, const Scalar* rest) {
    return start ? sql.make(scalar::Operation::concatenate, sql.type(SqlKind::text), {start, rest}) : rest;
}

const Scalar* cut_at(Algebra& sql, const Scalar* text, const Scalar* mark, bool keeps_start) {
    const SqlType* count = sql.type("int4");
    const Scalar* place = sql.call("strpos", count, {text, mark});
    if (keeps_start) {
        const Scalar* before = sql.make(scalar::Operation::subtract, count, {place, sql.number(1)});
        return sql.call("left", sql.type(SqlKind::text), {text, sql.at_least_zero(before)});
    }
    const Scalar* end = sql.make(scalar::Operation::add, count, {place, sql.call("length", count, {mark})});
    return sql.choose(sql.compare(place, Comparison::gt, sql.number(0)),
                      sql.call("substr", sql.type(SqlKind::text), {text, end}), sql.text(""));
}

}  // namespace

MaybeValue Translator::compute(const Expr& expr) {
    if (is_boolean_expression(expr)) {
        const Scalar* test = condition(expr);
        return test ? MaybeValue(plain_value(sql_.is_true(test), AtomicType::boolean)) : std::nullopt;
    }
    switch (expr.kind) {
    case ExprKind::arithmetic:
        return arithmetic(expr);
    case ExprKind::unary_minus: {
        MaybeValue operand = value(expr[0]);
        operand = operand ? checked(as_number(sql_, *operand), expr) : std::nullopt;
        return operand ? checked(negation_twin(sql_, *operand), expr) : std::nullopt;
    }
    case ExprKind::cast: {
        const std::optional<AtomicType> target = expr.as<CastTarget>().type;
        if (!target)
            return no_twin(expr);
        const MaybeValue operand = value(expr[0], is_string_like(*target) ? Flavor::text : Flavor::typed);
        if (!operand)
            return std::nullopt;
        const bool may_be_missing = operand->sql->is_nullable && !expr.as<CastTarget>().allows_empty;
        return may_be_missing ? no_twin(expr) : checked(cast_twin(sql_, *operand, *target), expr);
    }
    case ExprKind::call:
        if (!expr.as<Callee>().builtin)
            return refuse(expr, "it calls a function that cannot be inlined");
        return is_partial_application(expr) || expr.operands.empty() ? no_twin(expr) : function(expr);
    default:
        return no_twin(expr);
    }
}

MaybeValue Translator::arithmetic(const Expr& expr) {
    const auto operand = [&](std::size_t index) {
        const MaybeValue typed = value(expr[index]);
        return typed ? checked(as_number(sql_, *typed), expr) : std::nullopt;
    };
    const MaybeValue left = operand(0);
    const MaybeValue right = left ? operand(1) : std::nullopt;
    if (!right)
        return std::nullopt;
    const ArithmeticOp op = expr.as<ArithmeticOp>();
    const Expr* divisor = op >= ArithmeticOp::divide ? as_parameter(expr[1]) : nullptr;
    const bool may_be_zero = !divisor || supply(*divisor, Parameter::Purpose::value).form.is_zero;
    return checked(arithmetic_twin(sql_, op, *left, *right, may_be_zero), expr);
}

MaybeValue Translator::rounded(const Expr& call) {
    const MaybeValue precision = value(call[1]);
    const auto* constant = precision ? precision->sql->as<scalar::Constant>() : nullptr;
    const std::string digits = constant ? constant->text.value_or("") : "";
    if (digits.empty() || digits.size() > 2 || precision->type != AtomicType::integer)
        return no_twin(call);
    const MaybeValue number = value(call[0]);
    return number ? checked(precision_twin(sql_, *number, std::stoi(digits)), call) : std::nullopt;
}

MaybeValue Translator::function(const Expr& call) {
    const Twin twin = twin_of(call);
    switch (twin.form) {
    case Twin::joining:
        if (call.operands.size() == 2 && call[0].kind == ExprKind::sequence && call[0].operands.size() > 1)
            return joined_strings(call);
        return call.operands.back()->kind == ExprKind::literal ? string_of(call[0]) : no_twin(call);
    case Twin::string:
        return string_of(call[0]);
    case Twin::of_strings:
    case Twin::concatenation:
    case Twin::substring:
    case Twin::normalized_space:
    case Twin::text_before:
    case Twin::text_after:
        return string_function(call);
    case Twin::letter_case:
        return letter_case(call);
    default:
        break;
    }
    if (twin.form == Twin::round_half_up && call.operands.size() == 2)
        return rounded(call);
    if (twin.is_aggregate() &&
        (call.operands.size() == 1 || (twin.form == Twin::sum && is_empty_sequence(call[1]))))
        return aggregate(call);
    if (twin.form == Twin::none || twin.form > Twin::average || call.operands.size() != 1)
        return no_twin(call);
    if (twin.form == Twin::local_name || twin.form == Twin::lexical_name)
        return stored_name(call);

    const MaybeValue argument = value(call[0]);
    if (!argument)
        return std::nullopt;
    if (twin.form == Twin::component)
        return checked(component_twin(sql_, *called_builtin(call), *argument), call);
    if (twin.form == Twin::whole_days) {
        constexpr int digits_of_days = 10;  // of an int4
        if (argument->type != AtomicType::day_time_duration)
            return no_twin(call);
        return plain_value(argument->sql, AtomicType::integer, digits_of_days);
    }
    if (twin.form != Twin::number)
        return checked(rounding_twin(sql_, twin, *argument), call);
    const Value& source = argument->or_empty ? *argument->or_empty : *argument;
    const bool is_spelled_number = source.number && source.number->digits > 0;
    MaybeValue number = argument->is_text() && !is_spelled_number
                            ? number_twin(sql_, *argument)
                            : checked(cast_twin(sql_, *argument, AtomicType::float64), call);
    if (number) {
        number->may_be_nan |= number->sql->is_nullable;
        number->sql = sql_.coalesce(number->sql, sql_.not_a_number(number->sql->type));
    }
    return number;
}

// NULL where the argument is empty.
MaybeValue Translator::string_argument(const Expr& expr, bool takes_any_type) {
    if (const Expr* parameter = takes_any_type ? nullptr : as_parameter(expr)) {
        const Supplied supplied = supply(*parameter, Parameter::Purpose::string);
        if (supplied.form.count != Form::Count::one)
            return refuse(expr, "its value is not a string that SQL can hold");
        return plain_value(supplied.sql, AtomicType::string);
    }
    const MaybeValue argument = value(expr, Flavor::text);
    if (!argument)
        return std::nullopt;
    if (!argument->is_text() && !argument->from_column && !takes_any_type)
        return refuse(expr, "it is not a string");
    return checked(string_twin(sql_, *argument), expr);
}

// Of at most one item. It remembers the column, so that a comparison with it can use an index.
MaybeValue Translator::string_of(const Expr& expr) {
    std::optional<Selection> selection = select(expr, Flavor::text);
    const Field* field = selection && selection->is_single() ? std::get_if<Field>(&selection->item) : nullptr;
    MaybeValue text;
    if (field && selection->rows.conditions.empty())
        text = checked(column_text_twin(sql_, sql_.column(*field->table, *field->column)), expr);
    else if (selection)
        text = value_of(expr, std::move(*selection), Flavor::text);
    if (!text)
        return std::nullopt;
    MaybeValue string = checked(string_twin(sql_, *text), expr);
    if (!string || !string->sql->is_nullable)
        return string;
    Value result = string->as(sql_.coalesce(string->sql, sql_.text("")));
    result.or_empty = std::make_shared<Value>(*string);
    return result;
}

MaybeValue Translator::string_function(const Expr& call) {
    const Twin twin = twin_of(call);
    const Signature& signature = called_builtin(call)->signature();
    const SqlType* text = sql_.type(SqlKind::text);
    if (twin.form != Twin::concatenation && !sql_.database.has_code_point_text())
        return refuse(call, "the database's encoding does not count code points");
    if (twin.form == Twin::substring)
        return substring(call);
    const bool cuts = twin.form == Twin::text_before || twin.form == Twin::text_after;
    if (cuts && (call.operands.size() > 2 || !uses_code_points(call)))
        return refuse(call, "it names a collation");

    Value result = plain_value(nullptr, AtomicType::string);
    Scalars arguments;
    for (const Expr* operand : call.operands) {
        const MaybeValue argument = string_argument(*operand, twin.form == Twin::concatenation);
        if (!argument)
            return std::nullopt;

        if (!signature.parameter(arguments.size()).allows_empty() && argument->sql->is_nullable)
            return refuse(*operand, "it may be empty");
        const Value plain = plain_text(sql_, *argument);
        if (!plain.collation.is_default)
            result.collation = plain.collation;
        arguments.push_back(sql_.coalesce(
            sql_.cast(plain.sql, plain.sql->reads.empty() ? plain.sql->type : text), sql_.text("")));
    }

    if (signature.result.atomic == AtomicType::integer) {
        const Scalar* length = sql_.call(twin.sql_name, sql_.type("int4"), arguments);
        constexpr int length_digits = 10;  // of an int4
        return plain_value(sql_.cast(length, sql_.type(SqlKind::integer)), AtomicType::integer,
                           length_digits);
    }
    if (twin.form == Twin::of_strings) {
        result.sql = sql_.call(twin.sql_name, text, arguments);
    } else if (cuts) {
        result.sql = cut_at(sql_, arguments[0], arguments[1], twin.form == Twin::text_before);
    } else if (twin.form == Twin::normalized_space) {
        const Scalars replacing = {arguments[0], sql_.text("[ \t\r\n]+"), sql_.text(" "), sql_.text("g")};
        result.sql = sql_.call("btrim", text, {sql_.call("regexp_replace", text, replacing)});
    } else {
        for (const Scalar* argument : arguments)
            result.sql = concatenated(sql_, result.sql, argument);
    }
    return result;
}

// Each item that is there brings its separator, and the first is cut off. Unlike concat_ws(), this is
// immutable, so it can be indexed and sent to another server.
MaybeValue Translator::joined_strings(const Expr& call) {
    if (call[1].kind != ExprKind::literal || call[1].as<Atomic>().type() != AtomicType::string)
        return no_twin(call);
    const std::string_view separator = call[1].as<Atomic>().text();
    if (std::any_of(separator.begin(), separator.end(), [](char c) { return (c & 0x80) != 0; }))
        return no_twin(call);

    const SqlType* text = sql_.type(SqlKind::text);
    Value result = plain_value(nullptr, AtomicType::string);
    for (const Expr* operand : call[0].operands) {
        const MaybeValue item = string_argument(*operand, true);
        if (!item)
            return std::nullopt;
        const Value plain = plain_text(sql_, *item);
        if (!plain.collation.is_default)
            result.collation = plain.collation;
        const Scalar* part = sql_.coalesce(
            concatenated(sql_, sql_.text(separator), sql_.cast(plain.sql, text)), sql_.text(""));
        result.sql = concatenated(sql_, result.sql, part);
    }
    result.sql = sql_.call("substr", text, {result.sql, sql_.number(std::ssize(separator) + 1)});
    return result;
}

// The server maps ASCII as XQuery does, and much faster.
MaybeValue Translator::letter_case(const Expr& call) {
    const MaybeValue text = string_argument(call[0]);
    const MaybeValue general = text ? evaluated(call) : std::nullopt;
    if (!general)
        return text ? no_twin(call) : MaybeValue();
    const std::string_view name = twin_of(call).sql_name;
    const Scalar* quick = sql_.call(name, general->sql->type, {sql_.by_code_point(text->sql)});
    Value result = general->as(sql_.choose(is_ascii_twin(sql_, text->sql), quick, general->sql));
    result.collation = code_point_collation;
    if (name == "lower" && text->sql->column() && text->collation.is_default)
        result.whole = text->sql;
    return result;
}

// With small whole bounds the two agree, also on a start before the first character.
MaybeValue Translator::substring(const Expr& call) {
    const MaybeValue whole = string_argument(call[0]);
    if (!whole)
        return std::nullopt;
    Scalars arguments = {sql_.coalesce(whole->sql, sql_.text(""))};
    for (const Expr* bound : std::span(call.operands).subspan(1)) {
        const Expr* parameter = as_parameter(*bound);
        const Supplied supplied = parameter ? supply(*parameter, Parameter::Purpose::value) : Supplied{};
        const bool is_small = supplied.form.type == AtomicType::integer && supplied.form.digits > 0 &&
                              supplied.form.digits < bigint_digits;
        if (!is_small)
            return refuse(*bound, "it is not a small integer that is the same for all rows");
        const Scalar* number = arguments.size() == 2 ? sql_.at_least_zero(supplied.sql) : supplied.sql;
        arguments.push_back(supplied.sql->is_constant() ? number : sql_.cast(number, sql_.type("int4")));
    }
    return whole->as(sql_.call("substr", sql_.type(SqlKind::text), arguments));
}

}  // namespace xq
