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
    // As a host variable, a name has the collation of its type, which is not the default.
    if (type.sql_name == "pg_catalog.name" && value.collation.is_default)
        value.collation = code_point_collation;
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
    result.is_stand_in = value.is_stand_in && target == AtomicType::decimal;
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

Value parsed_double(Algebra& sql, const Value& text) {
    Value number = plain_value(sql.fallible_call("xquery_double", sql.type(SqlKind::float64), {text.sql}),
                               AtomicType::float64);
    number.may_be_nan = true;
    return number;
}

MaybeValue date_cast(Algebra& sql, const Value& value) {
    const SqlType* date = sql.type(SqlKind::date);
    if (value.native && value.native->type == date)
        return plain_value(value.native, AtomicType::date);
    Value day = plain_value(nullptr, AtomicType::date);
    if (value.is_text()) {
        // The text may have any time zone, so it stands as the instant at which the day starts.
        const Scalar* start = sql.make(scalar::Call{"xquery_day_start", scalar::Call::Nulls::at_will, true},
                                       sql.type(SqlKind::timestamp), {value.sql});
        const Scalar* parses = sql.any({sql.is_present(start), sql.negate(sql.is_present(value.sql))});
        day.sql = sql.coalesce(start, sql.provided(parses, sql.null(start->type)));
        day.is_stand_in = true;
        return day;
    }
    day.is_utc = value.sql->type->kind == SqlKind::timestamptz;
    if (!day.is_utc && value.sql->type->kind != SqlKind::timestamp)
        return std::nullopt;
    const SqlType* local = sql.type(SqlKind::timestamp);
    day.sql =
        sql.cast(day.is_utc ? sql.call("timezone", local, {sql.text("UTC"), value.sql}) : value.sql, date);
    day.whole = value.sql->column() ? value.sql : nullptr;
    return day;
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
        text.is_stand_in = false;
        return text;
    }
    if (value.is_stand_in || value.is_utc)
        return std::nullopt;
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
    if (value.or_empty) {
        // A column of that very type stays bare, for its index, which skips the error along with the row.
        MaybeValue result = cast_twin(sql, *value.or_empty, target);
        if (result && result->sql->may_fail)
            result->sql = sql.provided(sql.is_present(value.or_empty->sql), result->sql);
        return result;
    }
    // A real's text is its shortest spelling, which is another double than the real itself.
    if (value.number && value.number->type != AtomicType::float32 &&
        (target == AtomicType::float64 || derives_from(value.number->type, target))) {
        if (MaybeValue number = numeric_cast(sql, *value.number, target))
            return number;
    }
    if (is_numeric(value.type))
        return numeric_cast(sql, value, target);
    if (value.type == target) {
        Value same = value;
        same.from_column = false;
        return same;
    }
    if (target == AtomicType::float64 && value.is_text())
        return parsed_double(sql, value);
    return target == AtomicType::date ? date_cast(sql, value) : std::nullopt;
}

MaybeValue as_number(Algebra& sql, const Value& value) {
    if (value.type != AtomicType::untyped_atomic)
        return value;
    MaybeValue number = cast_twin(sql, value, AtomicType::float64);
    if (number && value.or_empty && !number->sql->may_fail)
        number->sql = sql.provided(sql.is_present(value.or_empty->sql), number->sql);
    return number;
}

Value plain_text(Algebra& sql, const Value& text) {
    Value result = text.as(text.collation.is_default ? text.sql : sql.by_code_point(text.sql));
    if (!text.collation.is_default)
        result.collation = code_point_collation;
    return result;
}

}  // namespace xq
