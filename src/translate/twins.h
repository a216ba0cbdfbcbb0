// The SQL twins of XQuery's operators. A twin gives exactly what the evaluator gives, and raises no error
// for any row, since SQL may compute it before the condition that guards it. Where there is none, these
// give nothing.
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
Value number_twin(Algebra& sql, const Value& text);  // NaN where the text is no number
// Makes text safe to pass to a function along with text of another collation.
Value plain_text(Algebra& sql, const Value& text);

// A condition, or null. The right side may be an array parameter, any of whose elements will do.
const Scalar* comparison_twin(Algebra& sql, Comparison op, Value left, Value right, bool is_general,
                              bool right_is_list = false);
Comparison mirrored(Comparison op);
// Appends what orders by the value; false if nothing does.
bool add_sort_keys(Algebra& sql, const Value& value, bool descending, bool empty_greatest,
                   std::vector<SortKey>& keys);
// The value in a form that is byte for byte the same wherever XQuery puts it in the same group.
MaybeValue grouping_twin(Algebra& sql, const Value& value);

// In twins_numbers.cpp. The caller has made sure that a divisor is not zero.
MaybeValue arithmetic_twin(Algebra& sql, ArithmeticOp op, const Value& left, const Value& right);
MaybeValue negation_twin(Algebra& sql, const Value& value);
MaybeValue rounding_twin(Algebra& sql, Twin twin, const Value& value);  // abs too
MaybeValue component_twin(Algebra& sql, const Builtin& function, const Value& value);

struct AggregateTwin {
    Value value;
    const Scalar* when_empty = nullptr;
};
// Of sum, avg, min or max; over the rows that pass the filter, if there is one.
std::optional<AggregateTwin> aggregate_twin(Algebra& sql, Twin function, const Value& value,
                                            const Scalar* filter);
// Of the distinct values, or of the rows if that is null.
AggregateTwin count_twin(Algebra& sql, const Scalar* distinct, const Scalar* filter);

}  // namespace xq
