// Writes the XQuery that converts a local value.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "mediator/operation.h"
#include "rewrite/print/vocabulary.h"

namespace xq::mediator {

using namespace writing;

// An expression that gives exactly one item.
struct Value {
    enum class Type : std::uint8_t { untyped_node, node, untyped, string, number, other };

    Code code;
    Type type = Type::string;

    Code as_content() const;  // for a constructor
    Code as_string() const;   // for a parameter of type xs:string
    Code as_number() const;
    Code as_untyped() const;  // as the global node would atomize
};

Value merged(std::vector<Code> parts);

// Gives what `then` makes of each converted value: a conversion may give none, or several.
Code convert(const Value& value, std::span<const Conversion> conversions, std::string_view variable_hint,
             Vocabulary& vocabulary, const std::function<Code(const Value&)>& then);

// A query that converts the strings in $values, merged if there are several.
std::string conversion_query(const Operation& operation, std::size_t value_count);

}  // namespace xq::mediator
