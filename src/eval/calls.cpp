// Static calls, of built-in and of declared functions.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "eval/clauses.h"
#include "eval/function_items.h"
#include "eval/shortcuts/joins.h"
#include "eval/types.h"

namespace xq {
namespace {

// Most calls have few arguments, and need no allocation for them.
class Arguments {
public:
    explicit Arguments(std::size_t count)
        : many_(count > few_.size() ? count : 0), values(many_.empty() ? few_.data() : many_.data(), count) {}
    Arguments(const Arguments&) = delete;
    Arguments& operator=(const Arguments&) = delete;

private:
    std::array<Sequence, 3> few_;
    std::vector<Sequence> many_;

public:
    const std::span<Sequence> values;
};

Sequence convert_argument(const Builtin& builtin, std::size_t index, Sequence value) {
    const Signature& signature = builtin.signature();
    return convert(std::move(value), signature.parameter(index),
                   {Role::Kind::argument, &signature.name, index}, builtin.has(Builtin::text_of_nodes));
}

// Where the arguments have room for one more than was given, that one comes from the context item.
Sequence run_builtin(const Builtin& builtin, std::span<Sequence> arguments, std::size_t given,
                     Iterator* stream, DynamicContext& context, Location place, const Focus& focus) {
    if (given < arguments.size()) {
        const Item& item = focus.context_item();
        arguments[given] = builtin.has(Builtin::context_string_default)
                               ? string_result(string_value(item))
                               : convert_argument(builtin, given, item);
    }
    Call call(context, place, focus, arguments, stream);
    return builtin.implementation(call);
}

std::size_t full_arity(const Builtin& builtin, std::size_t given) {
    return given + (builtin.defaults_to_context(given) ? 1 : 0);
}

Sequence evaluate_builtin_call(const Expr& expr, Frame& frame, const Focus& focus) {
    const Builtin& builtin = *expr.as<Callee>().builtin;
    const std::size_t given = expr.operands.size();
    const Arguments arguments(full_arity(builtin, given));
    const bool streams = builtin.has(Builtin::streams_first) && given > 0 && is_lazy(expr[0]) &&
                         builtin.signature().parameter(0).allows_many();
    std::unique_ptr<Iterator> stream;
    if (streams)
        stream = convert_stream(iterate(expr[0], frame, focus), builtin.signature().parameter(0),
                                {Role::Kind::argument, &builtin.signature().name},
                                builtin.has(Builtin::text_of_nodes));
    for (std::size_t index = streams ? 1 : 0; index < given; ++index) {
        arguments.values[index] = located(expr[index].location, [&] {
            return convert_argument(builtin, index, evaluate(expr[index], frame, focus));
        });
    }
    return run_builtin(builtin, arguments.values, given, stream.get(), frame.context, expr.location, focus);
}

// One call of a declared function. A call in tail position takes its place, and so takes no stack.
class Activation {
public:
    Activation(const FunctionDeclaration& function, DynamicContext& context)
        : function_(&function), frame_(std::make_unique<Frame>(context, function.body)) {}
    Activation(const Expr& call, Frame& caller, const Focus& focus)
        : Activation(*call.as<Callee>().declared, caller.context) {
        for (std::size_t index = 0; index < call.operands.size(); ++index)
            located(call[index].location, [&] { pass(index, evaluate(call[index], caller, focus)); });
    }

    Frame& frame() const { return *frame_; }

    void pass(std::size_t index, Sequence value) {
        const Variable& parameter = *function_->parameters[index];
        if (parameter.type)
            value =
                convert(std::move(value), *parameter.type, {Role::Kind::argument, &function_->name, index});
        frame()[parameter] = std::move(value);
    }

    Sequence result() {
        const Expr* tail = find_tail();
        Sequence value = tail ? evaluate(*tail, frame(), {}) : Sequence();
        if (!function_->result_type)
            return value;
        return convert(std::move(value), *function_->result_type, result_role());
    }

    std::unique_ptr<Iterator> stream() {
        const Expr* tail = find_tail();
        std::unique_ptr<Iterator> items = tail ? iterate(*tail, frame(), {}) : iterate(Sequence());
        const std::optional<SequenceType>& type = function_->result_type;
        if (!type)
            return items;
        if (type->allows_many())
            return convert_stream(std::move(items), *type, result_role());
        return iterate(convert(drain(*items), *type, result_role()));
    }

private:
    static constexpr std::size_t max_tail_calls = 1'000'000;

    static bool is_plain_let(const Expr& expr) {
        return expr.kind == ExprKind::flwor &&
               std::all_of(expr.operands.begin(), expr.operands.end() - 1, [](const Expr* clause) {
                   return clause->kind == ExprKind::let_clause || clause->kind == ExprKind::where_clause;
               });
    }

    // Only one result type is checked at the end, so a function that has one gives way only to itself.
    bool gives_way_to(const Expr& expr) const {
        const FunctionDeclaration* callee =
            expr.kind == ExprKind::call ? expr.as<Callee>().declared : nullptr;
        return callee && (callee == function_ || !function_->result_type) && !is_partial_application(expr);
    }

    Role result_role() const { return {Role::Kind::result, &function_->name}; }

    // Works through conditionals, lets and tail calls to the expression that gives the result, if any does.
    const Expr* find_tail() {
        const Expr* expr = function_->body.expr;
        for (std::size_t tail_calls = 0;;) {
            check_stack();
            if (expr->kind == ExprKind::conditional) {
                expr = expr->operands[evaluate_condition((*expr)[0], frame(), {}) ? 1 : 2];
            } else if (is_plain_let(*expr)) {
                if (!run_leading_clauses(*expr, frame(), {}))
                    return nullptr;
                expr = expr->operands.back();
            } else if (gives_way_to(*expr)) {
                if (++tail_calls > max_tail_calls)
                    throw LimitExceeded(
                        fmt::format("function {} recurses too deeply", function_->name.lexical()),
                        "Look for a recursion without end.");
                *this = Activation(*expr, frame(), {});
                expr = function_->body.expr;
            } else {
                return expr;
            }
        }
    }

    const FunctionDeclaration* function_;
    std::unique_ptr<Frame> frame_;
};

class CallIterator final : public ExprIterator {
public:
    CallIterator(const Expr& expr, Frame& frame, const Focus& focus)
        : ExprIterator(expr, frame, focus), activation_(expr, frame, focus), result_(activation_.stream()) {}

private:
    std::optional<Item> advance() override { return result_->next(); }

    Activation activation_;
    std::unique_ptr<Iterator> result_;
};

Sequence evaluate_declared_call(const Expr& expr, Frame& frame, const Focus& focus) {
    return Activation(expr, frame, focus).result();
}

}  // namespace

Sequence call_builtin(const Builtin& builtin, std::span<Sequence> arguments, DynamicContext& context,
                      Location place, const Focus& focus) {
    const Arguments converted(full_arity(builtin, arguments.size()));
    for (std::size_t index = 0; index < arguments.size(); ++index)
        converted.values[index] = convert_argument(builtin, index, std::move(arguments[index]));
    return run_builtin(builtin, converted.values, arguments.size(), nullptr, context, place, focus);
}

Sequence call_declared(const FunctionDeclaration& function, std::span<Sequence> arguments,
                       std::span<const Sequence> captures, DynamicContext& context) {
    Activation activation(function, context);
    for (std::size_t index = 0; index < arguments.size(); ++index)
        activation.pass(index, std::move(arguments[index]));
    for (std::size_t index = 0; index < captures.size(); ++index)
        activation.frame()[*function.captures[index]] = captures[index];
    return activation.result();
}

Sequence evaluate_call(const Expr& expr, Frame& frame, const Focus& focus) {
    if (const auto count = counts_matches(expr) ? count_matches(expr[0], frame, focus) : std::nullopt)
        return integer_result(static_cast<std::int64_t>(*count));
    Evaluation* const evaluation = is_partial_application(expr) ? apply_partially
                                   : expr.as<Callee>().builtin  ? evaluate_builtin_call
                                                                : evaluate_declared_call;
    return evaluation(expr, frame, focus);
}

std::unique_ptr<Iterator> iterate_declared_call(const Expr& expr, Frame& frame, const Focus& focus) {
    return std::make_unique<CallIterator>(expr, frame, focus);
}

}  // namespace xq
