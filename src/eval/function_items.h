// Function items other than maps and arrays, and calls of any function with arguments already evaluated.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "eval/context.h"

namespace xq {

class Callable : public FunctionItem {
public:
    using FunctionItem::FunctionItem;

    virtual const SequenceType& parameter_type(std::size_t index) const = 0;
    virtual const SequenceType& result_type() const = 0;
    // The number of arguments is right. It converts them, and may move from them.
    virtual Sequence call(DynamicContext& context, std::span<Sequence> arguments) const = 0;
};

// The signature of any function item, maps and arrays included.
const SequenceType& parameter_type(const FunctionItem& function, std::size_t index);
const SequenceType& result_type(const FunctionItem& function);

// Each of these converts the arguments, and may move from them.
Sequence call_function(const FunctionItem& function, std::span<Sequence> arguments, DynamicContext& context);
Sequence call_builtin(const Builtin& builtin, std::span<Sequence> arguments, DynamicContext& context,
                      Location place, const Focus& focus);
Sequence call_declared(const FunctionDeclaration& function, std::span<Sequence> arguments,
                       std::span<const Sequence> captures, DynamicContext& context);

// Wraps a function of the right arity in the signature of a typed function test.
Item coerce_function(const Item& function, const SequenceType& type);

// fn:function-lookup, among the functions that are in scope at that place.
Sequence find_function(const QName& name, std::size_t arity, DynamicContext& context, Location place,
                       const Focus& focus);

// A static call with "?" among its arguments.
Sequence apply_partially(const Expr& call, Frame& frame, const Focus& focus);

}  // namespace xq
