// How each kind of expression looks at its operands.
#pragma once

#include "syntax/ast.h"

namespace xq {

// How the consumer of an expression looks at its nodes, which says how little of them it needs.
enum class Use : std::uint8_t {
    nodes,      // with their identity and their place
    copy,       // only their content
    typed,      // only their typed values
    text,       // only their string values
    existence,  // only how many there are
    truth,      // only the effective boolean value
};

// Of what is converted to the type, as an argument is.
Use conversion_use(const SequenceType& type);
// Whether the parent only hands on items of the operand, without looking at them.
bool passes_on(const Expr& parent, std::size_t index);
// Of the operand, when the parent itself is put to that use.
Use operand_use(const Expr& parent, std::size_t index, Use use);

}  // namespace xq
