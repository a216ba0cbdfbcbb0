#include "xdm/atomic/compare.h"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <functional>

#include "xdm/atomic/arithmetic.h"
#include "xdm/atomic/cast.h"
#include "xdm/error.h"

namespace xq {
namespace {

using enum AtomicType;

// `unordered` is for NaN, and for unequal values when only equality was asked about.
enum class Order { less = -1, equal, greater, unordered, incomparable };

enum class Question { equality, order };

template <class Value>
Order three_way(const Value& left, const Value& right) {
    const auto order = left <=> right;
    if (std::is_lt(order))
        return Order::less;
    return std::is_gt(order) ? Order::greater : std::is_eq(order) ? Order::equal : Order::unordered;
}

Order equal_if(bool equal) {
    return equal ? Order::equal : Order::unordered;
}

Order compare_numbers(const Atomic& left, const Atomic& right) {
    if (const auto a = left.as_int64(), b = right.as_int64(); a && b)
        return three_way(*a, *b);
    switch (promoted_type(left.type(), right.type())) {
    case float64:
        return three_way(left.as_double(), right.as_double());
    case float32:
        return three_way(left.as_float(), right.as_float());
    default:
        return three_way(left.as_decimal(), right.as_decimal());
    }
}

// As SQL orders intervals. It is exact between two durations of the same ordered subtype.
Nanoseconds approximate_length(const Duration& length) {
    return Nanoseconds{length.months} * 30 * seconds_per_day * nanoseconds_per_second +
           length.total_nanoseconds();
}

Order compare_durations(const Atomic& left, const Atomic& right, Question question) {
    if (question == Question::equality)
        return equal_if(left.as_duration() == right.as_duration());
    if ((left.type() == right.type() && left.type() != duration) || left.column_type() || right.column_type())
        return three_way(approximate_length(left.as_duration()), approximate_length(right.as_duration()));
    return Order::incomparable;
}

bool is_special(const Atomic& value) {
    return value.column_type() && (is_special_number(value) || infinite_date_sign(value) != 0);
}

// One of the two, at least, is a column's NaN or infinity.
Order compare_special(const Atomic& left, const Atomic& right) {
    const auto acts_as_number = [](const Atomic& value) {
        return is_numeric(value.type()) || is_special_number(value);
    };
    const auto acts_as_date = [](const Atomic& value) {
        return value.type() == date || derives_from(value.type(), date_time) ||
               infinite_date_sign(value) != 0;
    };
    // Every finite number lies between the infinities, even one too large for a double.
    const auto extent = [](const Atomic& value) {
        return is_special_number(value)    ? untyped_to_double(value).as_double()
               : is_floating(value.type()) ? value.as_double()
                                           : 0;
    };
    if (acts_as_number(left) && acts_as_number(right))
        return three_way(extent(left), extent(right));
    if (acts_as_date(left) && acts_as_date(right))
        return three_way(infinite_date_sign(left), infinite_date_sign(right));
    return Order::incomparable;
}

// An untyped value is a string here.
Order compare(const Atomic& left, const Atomic& right, const Collation& collation, Question question) {
    if (is_numeric(left.type()) && is_numeric(right.type()))
        return compare_numbers(left, right);
    if (is_special(left) || is_special(right))
        return compare_special(left, right);
    if (is_string_like(left.type()) && is_string_like(right.type())) {
        if (question == Question::equality)
            return equal_if(collation.equals(left.text(), right.text()));
        return static_cast<Order>(collation.compare(left.text(), right.text()));
    }

    const AtomicType type = primitive_type(left.type());
    if (type != primitive_type(right.type()))
        return Order::incomparable;
    if (type == duration)
        return compare_durations(left, right, question);
    if (type == boolean)
        return three_way(left.as_boolean(), right.as_boolean());
    if (is_binary(type))
        return three_way(left.text(), right.text());
    if (question == Question::order && type != date_time && type != date && type != time)
        return Order::incomparable;
    if (is_calendar(type))
        return three_way(left.as_date_time().instant(), right.as_date_time().instant());
    return equal_if(left.as_qname() == right.as_qname());
}

bool is_plain_text(const Atomic& value) {
    return is_string_like(value.type()) && !is_special(value);
}

bool is_typed_column(const Atomic& value) {
    return value.column_type() && !is_plain_text(value);
}

Order compare_column_with_text(const Atomic& column, std::string_view text, const Collation& collation,
                               Question question) {
    if (const std::optional<Atomic> typed = try_cast_text(text, *column.column_type()))
        return compare(column, *typed, collation, question);
    return static_cast<Order>(collation.compare(column.to_string(), text));
}

// Like compare(), but text that meets a typed column takes the column's type.
Order compare_operands(const Atomic& left, const Atomic& right, const Collation& collation,
                       Question question) {
    if (is_typed_column(left) && is_plain_text(right))
        return compare_column_with_text(left, right.text(), collation, question);
    if (is_typed_column(right) && is_plain_text(left)) {
        const Order order = compare_column_with_text(right, left.text(), collation, question);
        return order == Order::less ? Order::greater : order == Order::greater ? Order::less : order;
    }
    return compare(left, right, collation, question);
}

[[noreturn]] void raise_incomparable(const Atomic& left, const Atomic& right) {
    Error failure("XPTY0004", fmt::format("cannot compare {} with {}", describe(left), describe(right)));
    if (compare(left, right, codepoint_collation(), Question::equality) != Order::incomparable)
        failure.detail = "These values can be tested for equality, but have no order.";
    throw failure;
}

// Whether a general comparison casts the value to suit the other.
bool needs_cast(const Atomic& value, const Atomic& other) {
    return value.type() == untyped_atomic && !is_special(value) && !other.column_type() &&
           other.type() != untyped_atomic && !is_string(other.type());
}

AtomicType type_to_suit(AtomicType other) {
    return is_numeric(other) ? float64 : is_duration(other) ? other : primitive_type(other);
}

Atomic cast_to_suit(const Atomic& value, AtomicType other, const NamespaceBindings* namespaces) {
    return cast(value, type_to_suit(other), namespaces);
}

// The cast to xs:QName is left out, since it depends on the namespaces.
std::optional<Atomic> converted(const Atomic& value, const Atomic& other, bool is_general) {
    if (is_general && needs_cast(value, other))
        return other.type() == qname ? std::nullopt : try_cast(value, type_to_suit(other.type()));
    if (is_plain_text(value) && is_typed_column(other))
        return try_cast_text(value.text(), *other.column_type());
    return value;
}

std::size_t mix(std::uint64_t bits) {
    bits = (bits ^ bits >> 32) * 0x9E3779B97F4A7C15;
    return bits ^ bits >> 29;
}

std::size_t hash_double(double value) {
    return std::isnan(value) || value == 0 ? 0 : mix(std::bit_cast<std::uint64_t>(value));
}

// A decimal equals the float that it rounds to, so the two must hash alike. That is given up where
// floats are too sparse to tell integers apart, since large keys would all collide.
std::size_t hash_promoted(double value) {
    return hash_double(std::abs(value) < 0x1p24 ? static_cast<float>(value) : value);
}

}  // namespace

bool value_compare(Comparison comparison, const Atomic& left, const Atomic& right,
                   const Collation& collation) {
    const bool equality = comparison == Comparison::eq || comparison == Comparison::ne;
    const Order order =
        compare_operands(left, right, collation, equality ? Question::equality : Question::order);
    if (order == Order::incomparable)
        raise_incomparable(left, right);
    switch (comparison) {
    case Comparison::eq:
        return order == Order::equal;
    case Comparison::ne:
        return order != Order::equal;
    case Comparison::lt:
        return order == Order::less;
    case Comparison::le:
        return order == Order::less || order == Order::equal;
    case Comparison::gt:
        return order == Order::greater;
    case Comparison::ge:
        break;
    }
    return order == Order::greater || order == Order::equal;
}

bool general_compare(Comparison comparison, const Atomic& left, const Atomic& right,
                     const Collation& collation, const NamespaceBindings* namespaces) {
    if (needs_cast(left, right))
        return value_compare(comparison, cast_to_suit(left, right.type(), namespaces), right, collation);
    if (needs_cast(right, left))
        return value_compare(comparison, left, cast_to_suit(right, left.type(), namespaces), collation);
    return value_compare(comparison, left, right, collation);
}

std::optional<std::pair<Atomic, Atomic>> compared_forms(const Atomic& left, const Atomic& right,
                                                        bool is_general) {
    if (is_special(left) || is_special(right))
        return std::nullopt;
    std::optional<Atomic> one = converted(left, right, is_general);
    std::optional<Atomic> other = converted(right, left, is_general);
    if (!one || !other)
        return std::nullopt;
    if (is_numeric(one->type()) && is_numeric(other->type())) {
        const AtomicType type = promoted_type(one->type(), other->type());
        if (type == float64)
            return std::pair(Atomic::float64(one->as_double()), Atomic::float64(other->as_double()));
        if (type == float32)
            return std::pair(Atomic::float32(one->as_float()), Atomic::float32(other->as_float()));
    }
    return std::pair(std::move(*one), std::move(*other));
}

bool equal_if_comparable(const Atomic& left, const Atomic& right, const Collation& collation) {
    return compare_operands(left, right, collation, Question::equality) == Order::equal;
}

int sort_order(const Atomic& left, const Atomic& right, const Collation& collation) {
    const Order order = compare(left, right, collation, Question::order);
    if (order == Order::incomparable)
        raise_incomparable(left, right);
    return order == Order::unordered ? sorts_as_nan(right) - sorts_as_nan(left) : static_cast<int>(order);
}

bool have_sort_order(const Atomic& left, const Atomic& right) {
    return compare(left, right, codepoint_collation(), Question::order) != Order::incomparable;
}

bool sorts_as_nan(const Atomic& value) {
    return value.is_nan() || (is_special_number(value) && value.text() == "NaN");
}

bool same_value(const Atomic& left, const Atomic& right, const Collation& collation) {
    return compare(left, right, collation, Question::equality) == Order::equal ||
           (sorts_as_nan(left) && sorts_as_nan(right));
}

std::size_t hash_value(const Atomic& value, const Collation& collation) {
    if (is_numeric(value.type()))
        return hash_promoted(value.as_double());
    if (is_special_number(value))
        return hash_promoted(untyped_to_double(value).as_double());
    if (is_string_like(value.type()) && !collation.is_codepoint())
        return std::hash<std::string>()(collation.sort_key(value.text()));
    return hash_key(value);
}

bool same_key(const Atomic& left, const Atomic& right) {
    if (is_string_like(left.type()) || is_string_like(right.type()))
        return is_string_like(left.type()) && is_string_like(right.type()) && left.text() == right.text();
    if (is_numeric(left.type()) && is_numeric(right.type()) &&
        is_floating(left.type()) != is_floating(right.type())) {
        const bool left_floats = is_floating(left.type());
        const double floating = (left_floats ? left : right).as_double();
        return std::isfinite(floating) &&
               Decimal::exact(floating) == (left_floats ? right : left).as_decimal();
    }
    if (is_calendar(left.type()) && is_calendar(right.type()) &&
        left.as_date_time().timezone.has_value() != right.as_date_time().timezone.has_value())
        return false;
    return same_value(left, right, codepoint_collation());
}

std::size_t hash_key(const Atomic& value) {
    const AtomicType type = value.type();
    if (is_string_like(type) || is_binary(type))
        return std::hash<std::string_view>()(value.text());
    if (is_numeric(type))
        return hash_double(value.as_double());
    if (is_calendar(type)) {
        const Instant instant = value.as_date_time().instant();
        return mix(mix(instant.seconds) + instant.nanoseconds);
    }
    if (is_duration(type)) {
        const Duration length = value.as_duration();
        return mix(mix(mix(length.months) + length.seconds) + length.nanoseconds);
    }
    return type == boolean ? value.as_boolean() : value.as_qname().hash();
}

}  // namespace xq
