// Arithmetic on numbers, dates and durations.
#pragma once

#include <cstdint>

#include "xdm/atomic/atomic.h"

namespace xq {

enum class ArithmeticOp : std::uint8_t { add, subtract, multiply, divide, integer_divide, modulo };

// All of these take an untyped operand as an xs:double, and raise XPTY0004 for types that do not suit.
Atomic calculate(ArithmeticOp op, const Atomic& left, const Atomic& right);
Atomic negate(const Atomic& operand);
Atomic unary_plus(const Atomic& operand);
// To a multiple of 10^-precision.
Atomic round_number(const Atomic& operand, std::int64_t precision, Rounding mode);

// The type to which two numeric types are promoted: integer, decimal, float32 or float64.
AtomicType promoted_type(AtomicType left, AtomicType right);

}  // namespace xq
