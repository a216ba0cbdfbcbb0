// Comparison, order and sameness of atomic values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "xdm/atomic/atomic.h"
#include "xdm/atomic/collation.h"

namespace xq {

enum class Comparison : std::uint8_t { eq, ne, lt, le, gt, ge };

// Both raise XPTY0004 for types that do not compare. An untyped value is a string to the first;
// the second casts it to suit the other side, which needs the namespaces if that is an xs:QName.
bool value_compare(Comparison comparison, const Atomic& left, const Atomic& right,
                   const Collation& collation);
bool general_compare(Comparison comparison, const Atomic& left, const Atomic& right,
                     const Collation& collation, const NamespaceBindings* namespaces = nullptr);

// The two values as a value or general comparison converts them: to one type, where they compare at all. The
// way in which each is converted depends only on the types and column types of the two. Nothing where a
// conversion fails, and for the values that have rules of their own.
std::optional<std::pair<Atomic, Atomic>> compared_forms(const Atomic& left, const Atomic& right,
                                                        bool is_general);

// Whether `eq` holds; false, rather than an error, for types that do not compare (fn:index-of).
bool equal_if_comparable(const Atomic& left, const Atomic& right, const Collation& collation);

// The order of `order by`, fn:sort, fn:min and fn:max: -1, 0 or 1, or XPTY0004. An untyped value is a string.
// NaN equals itself and precedes all else.
int sort_order(const Atomic& left, const Atomic& right, const Collation& collation);
// Whether sort_order() takes the two.
bool have_sort_order(const Atomic& left, const Atomic& right);
// Like Atomic::is_nan(), but true of a decimal column's NaN too.
bool sorts_as_nan(const Atomic& value);

// Sameness for `group by`, `switch`, fn:distinct-values and fn:deep-equal. Never raises an error.
bool same_value(const Atomic& left, const Atomic& right, const Collation& collation);
std::size_t hash_value(const Atomic& value, const Collation& collation);

// Sameness of map keys (op:same-key).
bool same_key(const Atomic& left, const Atomic& right);
std::size_t hash_key(const Atomic& value);

}  // namespace xq
