// The SQL twins of XQuery's operators. A twin gives exactly what the evaluator gives, and raises no error
// for any row, since SQL may compute it before the condition that guards it: it fails instead. Where there is
// no twin, these give nothing.
#pragma once

#include <optional>

#include "algebra/algebra.h"
#include "eval/builtin.h"
#include "translate/value.h"
#include "xdm/atomic/arithmetic.h"
#include "xdm/atomic/compare.h"

namespace xq {

using MaybeValue = std::optional<Value>;

// A column's typed value, and its text. In twins_columns.cpp, as are the casts.
MaybeValue column_twin(Algebra& sql, const Scalar* column);
MaybeValue column_text_twin(Algebra& sql, const Scalar* column);
MaybeValue string_twin(Algebra& sql, const Value& value);
MaybeValue cast_twin(Algebra& sql, const Value& value, AtomicType target);
Value number_twin(Algebra& sql, const Value& text);      // NaN where the text is no number
MaybeValue as_number(Algebra& sql, const Value& value);  // untyped text is cast to a double
// Makes text safe to pass to a function along with text of another collation.
Value plain_text(Algebra& sql, const Value& text);

// A condition, or null. The right side may be an array parameter, any of whose elements will do.
enum class Listed : std::uint8_t { no, few, many };
const Scalar* comparison_twin(Algebra& sql, Comparison op, Value left, Value right, bool is_general,
                              Listed right_is_list = Listed::no);
// How a value compares with all of [start, end).
const Scalar* period_twin(Algebra& sql, Comparison op, const Scalar* value, const Scalar* start,
                          const Scalar* end);
const Scalar* is_ascii_twin(Algebra& sql, const Scalar* text);  // in UTF8
Comparison mirrored(Comparison op);
// Appends what orders by the value; false if nothing does.
bool add_sort_keys(Algebra& sql, const Value& value, bool descending, bool empty_greatest,
                   std::vector<SortKey>& keys);
// The value in a form that is byte for byte the same wherever XQuery puts it in the same group.
MaybeValue grouping_twin(Algebra& sql, const Value& value);

// In twins_numbers.cpp.
MaybeValue arithmetic_twin(Algebra& sql, ArithmeticOp op, const Value& left, Value right,
                           bool right_may_be_zero);
MaybeValue negation_twin(Algebra& sql, const Value& value);
MaybeValue rounding_twin(Algebra& sql, Twin twin, const Value& value);       // abs too
MaybeValue precision_twin(Algebra& sql, const Value& value, int precision);  // round()
MaybeValue component_twin(Algebra& sql, const Builtin& function, const Value& value);

struct AggregateTwin {
    Value value;
    const Scalar* when_empty = nullptr;
};
// Of sum, avg, min or max; over the rows that pass the filter, if there is one.
std::optional<AggregateTwin> aggregate_twin(Algebra& sql, Twin function, const Value& value,
                                            const Scalar* filter);
// Of the least or greatest zero of floats, which SQL's own min and max do not tell apart.
const Scalar* signed_extreme_twin(Algebra& sql, Twin function, const Value& value, const Scalar* filter);
// Of the distinct values, or of the rows if that is null.
AggregateTwin count_twin(Algebra& sql, const Scalar* distinct, const Scalar* filter);

}  // namespace xq
