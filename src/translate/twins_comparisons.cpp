#include <array>

#include "translate/twins.h"

namespace xq {
namespace {

bool is_ordering(Comparison op) {
    return op != Comparison::eq && op != Comparison::ne;
}

struct Comparer {
    Algebra& sql;
    Comparison op;
    Listed right_is_list;

    const Scalar* apply(const Scalar* left, const Scalar* right, const SqlType* equality_of = nullptr) const {
        // The server searches a long array member by member, unless it is a constant of the very same type.
        const bool is_hashed = right_is_list == Listed::many && op == Comparison::eq && !sql.is_for_shards &&
                               right->type->kind != SqlKind::other;
        return sql.compare(left,
                           {.op = op,
                            .is_with_any = right_is_list != Listed::no,
                            .equality_of = equality_of,
                            .is_hashed = is_hashed},
                           right);
    }

    // Equality is bytewise under any deterministic collation, so it keeps the column's, and with it the
    // index.
    const Scalar* texts(const Value& left, const Value& right) const {
        if (is_ordering(op) && !sql.database.has_code_point_text())
            return nullptr;
        if (!is_ordering(op) && left.number && right.number && left.number->type == AtomicType::integer &&
            right.number->type == AtomicType::integer)
            return apply(left.number->sql, right.number->sql);

        const bool collations_clash = !left.collation.is_default && !right.collation.is_default &&
                                      left.collation.id != right.collation.id;
        // On both sides, since the mark is lost on one that is taken out of a subquery.
        const Scalar* exact =
            collations_clash ? apply(sql.by_code_point(left.sql), sql.by_code_point(right.sql))
                             : apply(is_ordering(op) ? sql.by_code_point(left.sql) : left.sql, right.sql);
        if (op == Comparison::eq && left.whole && right.sql->reads.empty() && right_is_list == Listed::no)
            return sql.all({equals_in_lower_case(left.whole, right.sql), sql.recheck(exact)});
        if (op != Comparison::eq || !left.native || !right.native || left.native->type != right.native->type)
            return exact;
        const Column* other = right.native->column();
        const ColumnCollation& collation = left.native->column()->collation;
        if (other && other->collation.id != collation.id)
            return exact;

        const SqlType& type = *left.native->type;
        const Scalar* indexed = apply(left.native, right.native, &type);
        return type.equal_is_same_text && collation.is_deterministic ? indexed : sql.all({indexed, exact});
    }

    // For an index on lower(). Where XQuery's lower case is ASCII, the server's is the same, unless its
    // locale is Turkish or lacks the Kelvin sign, or the column is NULL. The server drops those exceptions
    // when it plans.
    const Scalar* equals_in_lower_case(const Scalar* column, const Scalar* wanted) const {
        const SqlType* text = sql.type(SqlKind::text);
        const Scalar* probe = sql.call("lower", text, {sql.cast(sql.text("I\u212A"), text)});
        return sql.any({sql.equal(sql.call("lower", text, {column}), wanted),
                        sql.compare(probe, Comparison::ne, sql.text("ik")),
                        sql.negate(is_ascii_twin(sql, sql.cast(wanted, text))),
                        sql.equal(sql.cast(wanted, text), sql.text(""))});
    }

    // An index on an integer column serves no numeric.
    Value narrowed(const Value& value, const Value& other) const {
        const bool helps = op == Comparison::eq && value.sql->may_fail && value.type == AtomicType::integer &&
                           value.sql->type->kind == SqlKind::decimal &&
                           other.sql->type->kind == SqlKind::integer && !other.sql->reads.empty();
        const scalar::Call call = {"xquery_bigint", scalar::Call::Nulls::at_will, true};
        return helps ? value.as(sql.make(call, sql.type(SqlKind::integer), {value.sql})) : value;
    }

    // SQL takes NaN for equal to itself and greater than all else; XQuery for unequal and unordered.
    const Scalar* numbers(Value left, Value right) const {
        if (is_floating(left.type) || is_floating(right.type)) {
            if (left.type != right.type && !(widen(left) && widen(right)))
                return nullptr;
        }
        const Scalar* plain = apply(narrowed(left, right).sql, narrowed(right, left).sql);
        const auto is_number = [&](const Value& value) {
            return value.may_be_nan
                       ? sql.compare(value.sql, Comparison::ne, sql.not_a_number(value.sql->type))
                       : sql.truth(true);
        };
        const bool both = left.may_be_nan && right.may_be_nan;
        switch (op) {
        case Comparison::eq:
            return both ? sql.all({plain, is_number(left)}) : plain;
        case Comparison::ne:
            return both ? sql.any({plain, sql.all({sql.equal(left.sql, sql.not_a_number(left.sql->type)),
                                                   sql.is_present(right.sql)})})
                        : plain;
        case Comparison::lt:
        case Comparison::le:
            return sql.all({plain, is_number(right)});
        default:
            return sql.all({plain, is_number(left)});
        }
    }

    // With a real against a decimal, XQuery would narrow the decimal. That is left to it.
    bool widen(Value& value) const {
        const MaybeValue wide = cast_twin(sql, value, AtomicType::float64);
        if (wide)
            value = *wide;
        return wide.has_value();
    }

    // Text that is no integer equals no integer's text either.
    const Scalar* integer_with_text(const Value& number, const Value& text) const {
        if (op != Comparison::eq || number.type != AtomicType::integer)
            return nullptr;
        const Scalar* plain = plain_text(sql, text).sql;
        const Scalar* parses = sql.make(scalar::Operation::matches, sql.type(SqlKind::boolean),
                                        {plain, sql.text("^[ \t\r\n]*[+-]?0*[0-9]{1,20}[ \t\r\n]*$")});
        const Scalar* exact =
            apply(number.sql, sql.choose(parses, sql.cast(plain, sql.type(SqlKind::decimal))));
        if (sql.is_for_shards || !text.sql->column() || number.sql->type->kind != SqlKind::integer)
            return exact;
        // An index on either side may serve.
        const Scalar* rough = number_twin(sql, text).sql;
        return sql.all({exact, apply(sql.cast(number.sql, rough->type), rough)});
    }

    // Text that is no date equals no date's text either.
    const Scalar* date_with_text(const Value& date, const Value& text) const {
        if (op != Comparison::eq || sql.is_for_shards)
            return nullptr;
        const scalar::Call start = {"xquery_day_start", scalar::Call::Nulls::at_will, true};
        const Scalar* day = text.native && text.native->type == date.sql->type
                                ? text.native
                                : sql.make(start, sql.type(SqlKind::timestamp), {text.sql});
        return apply(date.sql, day);
    }

    const Scalar* typed_with_text(const Value& typed, const Value& text, bool is_general) const {
        if (typed.is_stand_in)
            return nullptr;
        if (text.number && typed.from_column && derives_from(text.number->type, typed.type) &&
            text.number->type == AtomicType::integer)
            return numbers(typed, *text.number);
        if (typed.from_column)
            return typed.type == AtomicType::date ? date_with_text(typed, text)
                                                  : integer_with_text(typed, text);
        if (!is_general || text.type != AtomicType::untyped_atomic || !is_numeric(typed.type))
            return nullptr;
        const MaybeValue number = cast_twin(sql, text, AtomicType::float64);
        return number ? numbers(typed, *number) : nullptr;
    }
};

bool is_never_empty(const Value& value) {
    return value.from_column || value.number;
}

// Without a time zone, a value is in UTC.
const Scalar* as_instant(Algebra& sql, const Scalar* value) {
    if (value->type->kind != SqlKind::timestamp)
        return value;
    return sql.call("timezone", sql.type(SqlKind::timestamptz), {sql.text("UTC"), value});
}

// The date is a parameter, and so far from the end of the calendar.
const Scalar* day_twin(Algebra& sql, Comparison op, const Scalar* timestamp, const Scalar* date) {
    const auto start_of = [&](const Scalar* day) {
        const Scalar* local = sql.cast(day, sql.type(SqlKind::timestamp));
        return timestamp->type == local->type ? local : as_instant(sql, local);
    };
    const Scalar* next = sql.make(scalar::Operation::add, date->type, {date, sql.number(1)});
    return period_twin(sql, op, timestamp, start_of(date), start_of(next));
}

}  // namespace

const Scalar* period_twin(Algebra& sql, Comparison op, const Scalar* value, const Scalar* start,
                          const Scalar* end) {
    const bool has_start = op == Comparison::eq || op == Comparison::ge || op == Comparison::gt;
    const bool has_end = op == Comparison::eq || op == Comparison::le || op == Comparison::lt;
    return sql.all(
        {has_start ? sql.compare(value, Comparison::ge, op == Comparison::gt ? end : start) : sql.truth(true),
         has_end ? sql.compare(value, Comparison::lt, op == Comparison::lt ? start : end) : sql.truth(true)});
}

const Scalar* is_ascii_twin(Algebra& sql, const Scalar* text) {
    const SqlType* count = sql.type("int4");
    return sql.equal(sql.call("octet_length", count, {text}), sql.call("length", count, {text}));
}

Comparison mirrored(Comparison op) {
    using enum Comparison;
    constexpr std::array<Comparison, 6> mirrors = {eq, ne, gt, ge, lt, le};
    return mirrors[static_cast<std::size_t>(op)];
}

const Scalar* comparison_twin(Algebra& sql, Comparison op, Value left, Value right, bool is_general,
                              Listed right_is_list) {
    const Comparer compare = {sql, op, right_is_list};
    if (op == Comparison::eq && left.or_empty && is_never_empty(right))
        left = Value(*left.or_empty);
    if (op == Comparison::eq && right.or_empty && is_never_empty(left))
        right = Value(*right.or_empty);
    if (left.is_text() && right.is_text())
        return compare.texts(left, right);
    if (right.is_text())
        return compare.typed_with_text(left, right, is_general);
    if (left.is_text())
        return Comparer{sql, mirrored(op), Listed::no}.typed_with_text(right, left, is_general);
    if (is_numeric(left.type) && is_numeric(right.type)) {
        const bool narrows = (left.type == AtomicType::float32 && !is_floating(right.type)) ||
                             (right.type == AtomicType::float32 && !is_floating(left.type));
        return narrows ? nullptr : compare.numbers(std::move(left), std::move(right));
    }
    if (left.type != right.type)
        return nullptr;
    if (left.whole && left.type == AtomicType::date && op != Comparison::ne && right_is_list == Listed::no &&
        (right.sql->is_constant() || right.sql->as<scalar::Parameter>()))
        return day_twin(sql, op, left.whole, right.sql);
    if (left.sql->type != right.sql->type && left.type == AtomicType::date_time)
        return compare.apply(as_instant(sql, left.sql), as_instant(sql, right.sql));
    return compare.apply(left.sql, right.sql);
}

bool add_sort_keys(Algebra& sql, const Value& value, bool descending, bool empty_greatest,
                   std::vector<SortKey>& keys) {
    if (value.is_text() && !sql.database.has_code_point_text())
        return false;
    if (value.sql->is_constant() || value.sql->as<scalar::Parameter>())
        return true;
    SortKey key = {value.sql, descending, descending == empty_greatest, value.is_text()};
    // NaN goes next to the empty keys. SQL has it last, which is right only for "empty greatest".
    if (value.may_be_nan && !empty_greatest) {
        keys.push_back(key);
        keys.back().scalar = sql.compare(value.sql, Comparison::ne, sql.not_a_number(value.sql->type));
    }
    keys.push_back(key);
    return true;
}

MaybeValue grouping_twin(Algebra& sql, const Value& value) {
    // A group of 0 and -0 is named after the first of them, which SQL does not promise.
    if (is_floating(value.type) || value.sql->reads.empty() || (value.is_stand_in && !value.is_text()))
        return std::nullopt;
    if (value.sql->type->kind != SqlKind::decimal)
        return value;
    return value.as(sql.call("trim_scale", value.sql->type, {value.sql}));
}

}  // namespace xq
