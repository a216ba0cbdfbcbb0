// XQuery values that SQL computes.
#pragma once

#include <memory>

#include "algebra/scalar.h"
#include "xdm/atomic/cast.h"

namespace xq {

// One atomic value; NULL stands for the empty sequence.
struct Value {
    const Scalar* sql = nullptr;
    AtomicType type = AtomicType::untyped_atomic;
    bool from_column = false;  // it has a column type, to which strings are cast
    bool may_be_nan = false;
    int digits = 0;  // of a number: the most before the point, or 0 if there is no bound
    // It stands for values of several types, such as an integer and a decimal, or for one that SQL holds in
    // another form. It can be compared, sorted and added, but cannot go back to the evaluator.
    bool is_stand_in = false;
    bool is_utc = false;  // a date that has the time zone Z

    // Of text. A scalar with a nondeterministic collation is never used bare.
    ColumnCollation collation;
    // The column whose text this is, where an index could serve its own equality but not that of the text.
    const Scalar* native = nullptr;
    // The number whose text this is.
    std::shared_ptr<const Value> number;
    // The value that this is, but for being "" where that is absent.
    std::shared_ptr<const Value> or_empty;
    // A sum of doubles, NULL for none: this is then the integer 0.
    const Scalar* sum_or_null = nullptr;
    // The column whose year, day or lower case this is. An index on it may serve a comparison.
    const Scalar* whole = nullptr;

    bool is_text() const { return is_string_like(type); }
    // The same kind of value, from another scalar.
    Value as(const Scalar* other) const {
        Value copy = *this;
        copy.sql = other;
        copy.native = copy.sum_or_null = copy.whole = nullptr;
        copy.number = copy.or_empty = nullptr;
        return copy;
    }
};

inline Value plain_value(const Scalar* sql, AtomicType type, int digits = 0) {
    Value value;
    value.sql = sql;
    value.type = type;
    value.digits = digits;
    return value;
}

// From the text of what SQL gave. A computation on a column's NaN or infinity gives a double.
inline Atomic value_from_sql(std::string_view text, AtomicType type, bool from_column) {
    const Atomic typed = column_value(text, type);
    return from_column                ? typed
           : is_special_number(typed) ? untyped_to_double(typed)
                                      : typed.with_type(typed.type());
}

// That of text marked COLLATE "C". Its id is no column's, which at worst costs a needless second mark.
inline constexpr ColumnCollation code_point_collation = {.id = UINT32_MAX, .is_default = false};

// A bigint holds every number of this many digits, and a double every integer of that many.
inline constexpr int bigint_digits = 18;
inline constexpr int double_digits = 15;

}  // namespace xq
