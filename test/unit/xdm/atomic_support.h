// Atomic values written as text, for tables of cases.
#pragma once

#include <string>
#include <string_view>

#include "xdm/atomic/cast.h"
#include "xdm/error.h"

namespace xq {

// From "integer 5", or "column decimal 1.50" for the value of a typed column.
inline Atomic atomic_from(std::string_view text) {
    const bool is_column = text.starts_with("column ");
    text.remove_prefix(is_column ? 7 : 0);
    const AtomicType type = find_atomic_type(text.substr(0, text.find(' '))).value();
    text.remove_prefix(text.find(' ') + 1);
    return is_column ? column_value(text, type) : cast_text(text, type);
}

// The action's value in the same notation, or its error's code.
template <class Action>
std::string outcome_of(Action action) {
    try {
        const Atomic value = action();
        return (value.column_type() ? "column " : "") + std::string(type_name(value.type()).substr(3)) + " " +
               value.to_string();
    } catch (const Error& error) {
        return std::string(error.code.local());
    }
}

}  // namespace xq
