// The "operation" of a mapping: the functions that turn a local value into a global one.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "syntax/sequence_type.h"

namespace xq::mediator {

struct Conversion {
    enum class Kind : std::uint8_t { fields, arithmetic, xquery, sql };

    Kind kind = Kind::xquery;
    std::string name;                    // an operator, an XQuery function, or an SQL statement
    std::vector<std::string> arguments;  // those after the value, as XQuery literals
    SequenceType parameter;              // of an XQuery function, for the value
    SequenceType result;
};

struct Operation {
    std::vector<std::size_t> order;       // of the values to merge; empty where none is given
    std::vector<Conversion> conversions;  // in the order in which they apply

    // The places of all the values, in the order of merging. Raises XPST0003 unless each is named once.
    std::vector<std::size_t> order_of(std::size_t count) const;
};

// The statement that calls the SQL function with $1 and so on, and names its result "value".
using SqlFunctions = std::function<std::optional<std::string>(std::string_view name, std::size_t arity)>;

// Raises XPST0003 or XPST0017.
Operation parse_operation(std::string_view text, const SqlFunctions& sql_functions);

}  // namespace xq::mediator
