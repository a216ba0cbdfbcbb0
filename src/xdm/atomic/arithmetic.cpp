#include "xdm/atomic/arithmetic.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "xdm/atomic/cast.h"
#include "xdm/error.h"

namespace xq {
namespace {

using enum AtomicType;
using enum ArithmeticOp;

std::string_view symbol(ArithmeticOp op) {
    constexpr std::string_view symbols[] = {"+", "-", "*", "div", "idiv", "mod"};
    return symbols[static_cast<std::size_t>(op)];
}

// Gives nothing where the result is not a 64-bit integer, or might be an error.
std::optional<std::int64_t> calculate_small(ArithmeticOp op, std::int64_t left, std::int64_t right) {
    std::int64_t result = 0;
    bool failed = true;
    if (op == add)
        failed = __builtin_add_overflow(left, right, &result);
    else if (op == subtract)
        failed = __builtin_sub_overflow(left, right, &result);
    else if (op == multiply)
        failed = __builtin_mul_overflow(left, right, &result);
    else if (op != divide && right != 0 && right != -1)
        return op == modulo ? left % right : left / right;
    return failed ? std::nullopt : std::optional(result);
}

Decimal calculate_decimal(ArithmeticOp op, const Decimal& left, const Decimal& right) {
    switch (op) {
    case add:
        return left + right;
    case subtract:
        return left - right;
    case multiply:
        return left * right;
    case divide:
        return left / right;
    case integer_divide:
        return left.divide(right, 0, Rounding::toward_zero);
    case modulo:
        break;
    }
    return left % right;
}

Atomic floating(double value) {
    return Atomic::float64(value);
}

Atomic floating(float value) {
    return Atomic::float32(value);
}

template <class Float>
Atomic calculate_floating(ArithmeticOp op, Float left, Float right) {
    switch (op) {
    case add:
        return floating(left + right);
    case subtract:
        return floating(left - right);
    case multiply:
        return floating(left * right);
    case divide:
        return floating(left / right);
    case modulo:
        return floating(std::fmod(left, right));
    case integer_divide:
        break;
    }
    if (right == 0)
        throw Error("FOAR0001", "division by zero");
    const Float quotient = std::trunc(left / right);
    if (!std::isfinite(quotient))
        throw Error("FOAR0002", fmt::format("{} idiv {} has no integer result", floating(left).to_string(),
                                            floating(right).to_string()));
    return Atomic::integer(Decimal::exact(quotient));
}

Atomic calculate_numbers(ArithmeticOp op, const Atomic& left, const Atomic& right) {
    const AtomicType type = promoted_type(left.type(), right.type());
    if (type == float64)
        return calculate_floating(op, left.as_double(), right.as_double());
    if (type == float32)
        return calculate_floating(op, left.as_float(), right.as_float());
    const Decimal result = calculate_decimal(op, left.as_decimal(), right.as_decimal());
    return op == integer_divide || (type == integer && op != divide) ? Atomic::integer(result)
                                                                     : Atomic::decimal(result);
}

bool is_ordered_duration(AtomicType type) {
    return type == year_month_duration || type == day_time_duration;
}

// An ordered duration as a number of months or of seconds.
Decimal amount_of(const Atomic& value) {
    const Duration length = value.as_duration();
    return value.type() == year_month_duration ? Decimal(length.months)
                                               : Decimal(length.seconds) + Decimal(length.nanoseconds, 9);
}

int precision_of(AtomicType duration_type) {
    return duration_type == year_month_duration ? 0 : 9;
}

[[noreturn]] void raise_duration_overflow() {
    throw Error("FODT0002", "duration is out of range");
}

// The amount has no more than the type's precision.
Atomic duration_of(const Decimal& amount, AtomicType type) {
    const Decimal whole = amount.round(0, Rounding::toward_zero);
    const std::optional<std::int64_t> count = whole.to_int64();
    if (!count || *count == std::numeric_limits<std::int64_t>::min())
        raise_duration_overflow();
    if (type == year_month_duration)
        return Atomic::duration({*count, 0, 0}, type);
    return Atomic::duration({0, *count, static_cast<std::int32_t>(*(amount - whole).shifted(9).to_int64())},
                            type);
}

Atomic scale_duration(ArithmeticOp op, const Atomic& length, const Atomic& number) {
    const AtomicType type = length.type();
    if (number.is_nan())
        throw Error("FOCA0005", "cannot multiply or divide a duration by NaN");
    if (is_floating(number.type()) && std::isinf(number.as_double())) {
        if (op == multiply)
            raise_duration_overflow();
        return Atomic::duration({}, type);
    }
    const Decimal factor =
        is_floating(number.type()) ? Decimal::shortest(number.as_double()) : number.as_decimal();
    if (op == multiply)
        return duration_of((amount_of(length) * factor).round(precision_of(type), Rounding::half_ceiling),
                           type);
    if (factor.is_zero())
        throw Error("FODT0002", "division of a duration by zero");
    return duration_of(amount_of(length).divide(factor, precision_of(type), Rounding::half_ceiling), type);
}

bool can_move(AtomicType point, AtomicType length) {
    if (point == time)
        return length == day_time_duration;
    return (point == date || derives_from(point, date_time)) && is_ordered_duration(length);
}

Atomic move_by(const Atomic& point, Duration length) {
    if (point.type() == time)
        length.seconds %= seconds_per_day;
    return Atomic::date_time(add_duration(point.as_date_time(), length), primitive_type(point.type()));
}

Atomic time_between(Instant later, Instant earlier) {
    const Nanoseconds total = Nanoseconds{later.seconds - earlier.seconds} * nanoseconds_per_second +
                              (later.nanoseconds - earlier.nanoseconds);
    return Atomic::duration(Duration::from_nanoseconds(total), day_time_duration);
}

Atomic calculate_temporal(ArithmeticOp op, const Atomic& left, const Atomic& right) {
    const AtomicType left_type = left.type();
    const AtomicType right_type = right.type();
    if (is_ordered_duration(left_type) && left_type == right_type) {
        if (op == add || op == subtract)
            return duration_of(calculate_decimal(op, amount_of(left), amount_of(right)), left_type);
        if (op == divide)
            return Atomic::decimal(amount_of(left) / amount_of(right));
    }
    if (is_ordered_duration(left_type) && is_numeric(right_type) && (op == multiply || op == divide))
        return scale_duration(op, left, right);
    if (is_numeric(left_type) && is_ordered_duration(right_type) && op == multiply)
        return scale_duration(op, right, left);
    if (can_move(left_type, right_type) && (op == add || op == subtract))
        return move_by(left, op == add ? right.as_duration() : -right.as_duration());
    if (can_move(right_type, left_type) && op == add)
        return move_by(right, left.as_duration());
    if (can_move(left_type, day_time_duration) && primitive_type(left_type) == primitive_type(right_type) &&
        op == subtract)
        return time_between(left.as_date_time().instant(), right.as_date_time().instant());

    throw Error("XPTY0004", fmt::format("operator does not exist: {} {} {}", type_name(left_type), symbol(op),
                                        type_name(right_type)))
        .with_detail(fmt::format("The operands are {} and {}.", quote_value(left.to_string()),
                                 quote_value(right.to_string())));
}

template <class Float>
Float round_floating(Float value, std::int64_t precision, Rounding mode) {
    if (!std::isfinite(value))
        return value;
    if (precision != 0) {
        const Decimal rounded = Decimal::exact(value).round(precision, mode);
        if constexpr (sizeof(Float) == sizeof(float))
            return std::copysign(rounded.to_float(), value);
        else
            return std::copysign(rounded.to_double(), value);
    }
    switch (mode) {
    case Rounding::toward_zero:
        return std::trunc(value);
    case Rounding::floor:
        return std::floor(value);
    case Rounding::ceiling:
        return std::ceil(value);
    case Rounding::half_even:
        return std::nearbyint(value);
    case Rounding::half_away_from_zero:
        return std::round(value);
    case Rounding::half_ceiling:
        break;
    }
    return value - std::trunc(value) == static_cast<Float>(-0.5) ? std::trunc(value) : std::round(value);
}

}  // namespace

AtomicType promoted_type(AtomicType left, AtomicType right) {
    // The enumeration lists the numeric types from the widest on.
    return std::min({left, right, integer});
}

Atomic calculate(ArithmeticOp op, const Atomic& left, const Atomic& right) {
    if (const auto a = left.as_int64(), b = right.as_int64(); a && b) {
        if (const std::optional<std::int64_t> result = calculate_small(op, *a, *b))
            return Atomic::integer(*result);
    }
    if (is_numeric(left.type()) && is_numeric(right.type()))
        return calculate_numbers(op, left, right);
    if (left.type() == untyped_atomic)
        return calculate(op, untyped_to_double(left), right);
    if (right.type() == untyped_atomic)
        return calculate(op, left, untyped_to_double(right));
    return calculate_temporal(op, left, right);
}

Atomic unary_plus(const Atomic& operand) {
    if (operand.type() == untyped_atomic)
        return untyped_to_double(operand);
    if (!is_numeric(operand.type()))
        throw Error("XPTY0004", fmt::format("{} is not a number", describe(operand)));
    return operand.with_type(promoted_type(operand.type(), integer));
}

Atomic negate(const Atomic& operand) {
    const Atomic number = unary_plus(operand);
    if (number.type() == float64)
        return floating(-number.as_double());
    if (number.type() == float32)
        return floating(-number.as_float());
    return Atomic::decimal(-number.as_decimal()).with_type(number.type());
}

Atomic round_number(const Atomic& operand, std::int64_t precision, Rounding mode) {
    const Atomic number = unary_plus(operand);
    if (number.type() == float64)
        return floating(round_floating(number.as_double(), precision, mode));
    if (number.type() == float32)
        return floating(round_floating(number.as_float(), precision, mode));
    return Atomic::decimal(number.as_decimal().round(precision, mode)).with_type(number.type());
}

}  // namespace xq
