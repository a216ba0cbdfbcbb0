// Casts between atomic types, and the values of typed SQL columns.
#pragma once

#include <optional>
#include <string_view>

#include "xdm/atomic/atomic.h"
#include "xdm/atomic/atomic_text.h"

namespace xq {

// Only a cast to xs:QName needs the namespaces. The result has no column type.
Atomic cast(const Atomic& value, AtomicType target, const NamespaceBindings* namespaces = nullptr);
// Never throws Error, and is fast on failure.
std::optional<Atomic> try_cast(const Atomic& value, AtomicType target,
                               const NamespaceBindings* namespaces = nullptr);

// The same for the text of an xs:untypedAtomic.
Atomic cast_text(std::string_view text, AtomicType target);
std::optional<Atomic> try_cast_text(std::string_view text, AtomicType target);

// The typed value of a column's element: untyped if the text does not cast, but marked with the column type.
Atomic column_value(std::string_view text, AtomicType column_type);

// Of an xs:untypedAtomic that is used as a number: the cast to xs:double, which also takes the
// "Infinity" and "-Infinity" of a decimal column.
Atomic untyped_to_double(const Atomic& value);

// True of the "NaN", "Infinity" and "-Infinity" of a decimal column, which act as doubles.
bool is_special_number(const Atomic& value);
// 1 for the "infinity" of a date or dateTime column, -1 for its "-infinity", otherwise 0.
int infinite_date_sign(const Atomic& value);

}  // namespace xq
