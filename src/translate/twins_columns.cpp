#include "translate/twins.h"

namespace xq {
namespace {

const Scalar* xml_text(Algebra& sql, const Scalar* value) {
    return sql.own_call("xquery_text", sql.type(SqlKind::text), {value});
}

Value text_column(Algebra& sql, const Scalar* column) {
    Value value = plain_value(column, AtomicType::untyped_atomic);
    const SqlType& type = *column->type;
    if (type.kind != SqlKind::text)
        value.sql = type.casts_to_text ? sql.cast(column, sql.type(SqlKind::text)) : xml_text(sql, column);
    if (column->column()->collation.id != 0)
        value.collation = column->column()->collation;
    const bool is_bytewise = value.collation.is_deterministic;
    if (!is_bytewise) {
        value.sql = sql.by_code_point(value.sql);
        value.collation = code_point_collation;
    }
    // Operators on any enum do not take a domain over one.
    if (value.sql != column && !type.equality.empty() && !(column->column()->is_domain && type.is_enum))
        value.native = column;
    return value;
}

bool has_plain_cast_to_text(AtomicType type) {
    return type == AtomicType::integer || type == AtomicType::decimal || type == AtomicType::boolean;
}

MaybeValue numeric_cast(Algebra& sql, const Value& value, AtomicType target) {
    Value result = value.as(value.sql);
    result.type = target;
    result.from_column = false;
    if (target == value.type || (target == AtomicType::decimal && value.type == AtomicType::integer))
        return result;
    if (target == AtomicType::integer && value.type == AtomicType::decimal) {
        result.sql = value.sql->type->kind == SqlKind::integer
                         ? value.sql
                         : sql.call("trunc", value.sql->type, {value.sql});
        return result;
    }
    // SQL refuses a numeric beyond the range of a double.
    constexpr int most_digits = 300;
    const bool fits = value.type == AtomicType::float32 || (value.digits > 0 && value.digits <= most_digits);
    if (target != AtomicType::float64 || !fits)
        return std::nullopt;
    result.sql = sql.cast(value.sql, sql.type(SqlKind::float64));
    return result;
}

}  // namespace

MaybeValue column_twin(Algebra& sql, const Scalar* column) {
    const SqlType& type = *column->type;
    if (type.is_structured() || (type.kind == SqlKind::other && type.column_type))
        return std::nullopt;
    if (!type.column_type)
        return text_column(sql, column);

    Value value = plain_value(column, *type.column_type, column->column()->digits);
    value.from_column = true;
    value.may_be_nan = type.kind == SqlKind::decimal || is_floating(value.type);
    // 24:00:00 is midnight, and adding nothing wraps it round.
    if (type.kind == SqlKind::time)
        value.sql =
            sql.make(scalar::Operation::add, &type, {column, sql.cast(sql.text("0"), sql.type("interval"))});
    return value;
}

Value number_twin(Algebra& sql, const Value& text) {
    Value number = plain_value(sql.own_call("xquery_number", sql.type(SqlKind::float64), {text.sql}),
                               AtomicType::float64);
    number.may_be_nan = true;
    return number;
}

MaybeValue column_text_twin(Algebra& sql, const Scalar* column) {
    const SqlType& type = *column->type;
    if (type.is_structured())
        return std::nullopt;
    if (!type.column_type)
        return text_column(sql, column);

    const bool casts = type.kind != SqlKind::other && has_plain_cast_to_text(*type.column_type);
    Value text = plain_value(casts ? sql.cast(column, sql.type(SqlKind::text)) : xml_text(sql, column),
                             AtomicType::untyped_atomic);
    if (const MaybeValue typed = column_twin(sql, column); typed && is_numeric(typed->type))
        text.number = std::make_shared<Value>(*typed);
    if (type.equal_is_same_text)
        text.native = column;
    return text;
}

MaybeValue string_twin(Algebra& sql, const Value& value) {
    if (value.is_text()) {
        Value text = value;
        text.type = AtomicType::string;
        return text;
    }
    if (!has_plain_cast_to_text(value.type))
        return plain_value(xml_text(sql, value.sql), AtomicType::string);

    const Scalar* number = value.sql;
    if (number->type->kind == SqlKind::decimal) {
        // An infinity that was computed is the double "INF".
        if (value.may_be_nan && !value.from_column && value.digits == 0)
            return std::nullopt;
        number = sql.call("trim_scale", number->type, {number});
    }
    Value text = plain_value(sql.cast(number, sql.type(SqlKind::text)), AtomicType::string);
    if (is_numeric(value.type))
        text.number = std::make_shared<Value>(value);
    return text;
}

MaybeValue cast_twin(Algebra& sql, const Value& value, AtomicType target) {
    if (target == AtomicType::string || target == AtomicType::untyped_atomic) {
        MaybeValue text = string_twin(sql, value);
        if (text)
            text->type = target;
        return text;
    }
    // "" is no number either.
    if (value.or_empty)
        return cast_twin(sql, *value.or_empty, target);
    // A real's text is its shortest spelling, which is another double than the real itself.
    if (value.number && value.number->type != AtomicType::float32) {
        const bool parses = target == AtomicType::float64 || derives_from(value.number->type, target);
        return parses ? numeric_cast(sql, *value.number, target) : std::nullopt;
    }
    if (is_numeric(value.type))
        return numeric_cast(sql, value, target);
    if (value.type == target)
        return plain_value(value.sql, target);
    if (target == AtomicType::date && value.sql->type->kind == SqlKind::timestamp)
        return plain_value(sql.cast(value.sql, sql.type(SqlKind::date)), target);
    return std::nullopt;
}

Value plain_text(Algebra& sql, const Value& text) {
    Value result = text.as(text.collation.is_default ? text.sql : sql.by_code_point(text.sql));
    if (!text.collation.is_default)
        result.collation = code_point_collation;
    return result;
}

}  // namespace xq
