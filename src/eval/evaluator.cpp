// Sends each expression to the code for its kind.
#include "eval/evaluator.h"

#include <algorithm>
#include <stdexcept>

#include "eval/shortcuts/memos.h"
#include "eval/types.h"

namespace xq {
namespace {

class SequenceIterator final : public Iterator {
public:
    explicit SequenceIterator(ItemSource items) : items_(std::move(items)) {}
    std::optional<Item> next() override { return items_.next(); }

private:
    ItemSource items_;
};

// Lends an expression's location to an iterator that knows none.
class LocatedIterator final : public Iterator {
public:
    LocatedIterator(Location place, std::unique_ptr<Iterator> items)
        : place_(place), items_(std::move(items)) {}
    std::optional<Item> next() override {
        check_stack();
        return located(place_, [&] { return items_->next(); });
    }

private:
    Location place_;
    std::unique_ptr<Iterator> items_;
};

const Operator& operator_of(const Expr& expr) {
    return *expr.as<std::shared_ptr<const Operator>>();
}

const Expr& chosen_branch(const Expr& conditional, Frame& frame, const Focus& focus) {
    return conditional[evaluate_condition(conditional[0], frame, focus) ? 1 : 2];
}

// Two items settle an effective boolean value, so the rest is never computed.
bool test_stream(const Expr& expr, Frame& frame, const Focus& focus) {
    ItemSource items(expr, frame, focus);
    Sequence start = items.next();
    if (!start.empty() && !start.front().is_node())
        start.append(items.next());
    return effective_boolean_value(start);
}

bool test_instance(const Expr& expr, Frame& frame, const Focus& focus) {
    return matches(evaluate(expr[0], frame, focus), expr.as<SequenceType>());
}

bool test_value(const Expr& expr, Frame& frame, const Focus& focus) {
    return effective_boolean_value(evaluate(expr, frame, focus));
}

bool dispatch_condition(const Expr& expr, Frame& frame, const Focus& focus) {
    switch (expr.kind) {
    case ExprKind::logical_and:
        return evaluate_condition(expr[0], frame, focus) && evaluate_condition(expr[1], frame, focus);
    case ExprKind::logical_or:
        return evaluate_condition(expr[0], frame, focus) || evaluate_condition(expr[1], frame, focus);
    case ExprKind::general_compare:
        return test_general_comparison(expr, frame, focus);
    case ExprKind::some:
    case ExprKind::every:
        return test_quantifier(expr, frame, focus);
    case ExprKind::instance_of:
        return test_instance(expr, frame, focus);
    case ExprKind::castable:
        return test_castable(expr, frame, focus);
    case ExprKind::conditional:
        return evaluate_condition(chosen_branch(expr, frame, focus), frame, focus);
    default:
        return is_lazy(expr) ? test_stream(expr, frame, focus) : test_value(expr, frame, focus);
    }
}

Sequence evaluate_boolean(const Expr& expr, Frame& frame, const Focus& focus) {
    return Atomic::boolean(dispatch_condition(expr, frame, focus));
}

Sequence evaluate_literal(const Expr& expr, Frame&, const Focus&) {
    return expr.as<Atomic>();
}

Sequence evaluate_variable(const Expr& expr, Frame& frame, const Focus&) {
    return frame[*expr.as<VariableUse>().variable];
}

Sequence evaluate_focus(const Expr& expr, Frame&, const Focus& focus) {
    const Item& item = focus.context_item();
    if (expr.kind == ExprKind::context_item)
        return item;
    return integer_result(
        static_cast<std::int64_t>(expr.kind == ExprKind::context_position ? focus.position : focus.size));
}

Sequence evaluate_conditional(const Expr& expr, Frame& frame, const Focus& focus) {
    return evaluate(chosen_branch(expr, frame, focus), frame, focus);
}

Sequence evaluate_coercion(const Expr& expr, Frame& frame, const Focus& focus) {
    return convert(evaluate(expr[0], frame, focus), expr.as<SequenceType>());
}

Sequence evaluate_planned(const Expr& expr, Frame& frame, const Focus& focus) {
    return operator_of(expr).evaluate(expr, frame, focus);
}

// A call through a pointer keeps each kind's locals out of the frame that every level of nesting pays for.
Evaluation* evaluation_of(ExprKind kind) {
    switch (kind) {
    case ExprKind::literal:
        return evaluate_literal;
    case ExprKind::variable:
        return evaluate_variable;
    case ExprKind::context_item:
    case ExprKind::context_position:
    case ExprKind::context_size:
        return evaluate_focus;
    case ExprKind::sequence:
        return evaluate_sequence;
    case ExprKind::range:
        return evaluate_range;
    case ExprKind::arithmetic:
        return evaluate_arithmetic;
    case ExprKind::unary_minus:
    case ExprKind::unary_plus:
        return evaluate_sign;
    case ExprKind::value_compare:
        return evaluate_value_comparison;
    case ExprKind::node_compare:
        return evaluate_node_comparison;
    case ExprKind::general_compare:
    case ExprKind::logical_and:
    case ExprKind::logical_or:
    case ExprKind::some:
    case ExprKind::every:
    case ExprKind::instance_of:
    case ExprKind::castable:
        return evaluate_boolean;
    case ExprKind::node_union:
    case ExprKind::node_intersect:
    case ExprKind::node_except:
        return evaluate_set_operation;
    case ExprKind::root:
        return evaluate_root;
    case ExprKind::step:
        return evaluate_step;
    case ExprKind::path:
        return evaluate_path;
    case ExprKind::filter:
        return evaluate_filter;
    case ExprKind::simple_map:
        return evaluate_simple_map;
    case ExprKind::flwor:
        return evaluate_flwor;
    case ExprKind::conditional:
        return evaluate_conditional;
    case ExprKind::switch_on:
        return evaluate_switch;
    case ExprKind::typeswitch:
        return evaluate_typeswitch;
    case ExprKind::try_catch:
        return evaluate_try;
    case ExprKind::treat:
        return evaluate_treat;
    case ExprKind::coerce:
        return evaluate_coercion;
    case ExprKind::cast:
        return evaluate_cast;
    case ExprKind::call:
        return evaluate_call;
    case ExprKind::function_ref:
        return evaluate_function_ref;
    case ExprKind::inline_function:
        return evaluate_inline_function;
    case ExprKind::dynamic_call:
        return evaluate_dynamic_call;
    case ExprKind::lookup:
        return evaluate_lookup;
    case ExprKind::map:
        return evaluate_map;
    case ExprKind::square_array:
    case ExprKind::curly_array:
        return evaluate_array;
    case ExprKind::element:
    case ExprKind::attribute:
    case ExprKind::document:
    case ExprKind::text:
    case ExprKind::comment:
    case ExprKind::processing_instruction:
    case ExprKind::namespace_node:
        return evaluate_node_constructor;
    case ExprKind::string_constructor:
        return evaluate_string_constructor;
    case ExprKind::copy_modify:
        return evaluate_copy_modify;
    case ExprKind::insert_nodes:
        return evaluate_insert;
    case ExprKind::delete_nodes:
        return evaluate_delete;
    case ExprKind::replace_node:
        return evaluate_replace_node;
    case ExprKind::replace_value:
        return evaluate_replace_value;
    case ExprKind::rename_node:
        return evaluate_rename;
    case ExprKind::planned:
        return evaluate_planned;
    default:
        throw std::logic_error("a part of an expression was evaluated by itself");
    }
}

std::unique_ptr<Iterator> iterate_lazy(const Expr& expr, Frame& frame, const Focus& focus) {
    switch (expr.kind) {
    case ExprKind::sequence:
        return iterate_sequence(expr, frame, focus);
    case ExprKind::filter:
        return iterate_filter(expr, frame, focus);
    case ExprKind::simple_map:
        return iterate_simple_map(expr, frame, focus);
    case ExprKind::flwor:
        return iterate_flwor(expr, frame, focus);
    case ExprKind::conditional:
        return iterate(chosen_branch(expr, frame, focus), frame, focus);
    case ExprKind::call:
        return iterate_declared_call(expr, frame, focus);
    case ExprKind::coerce:
        return std::make_unique<LocatedIterator>(
            expr.location, convert_stream(iterate(expr[0], frame, focus), expr.as<SequenceType>(), {}));
    default:
        return std::make_unique<LocatedIterator>(expr.location,
                                                 operator_of(expr).iterate(expr, frame, focus));
    }
}

}  // namespace

Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) {
    if (!expr.operands.empty() || expr.kind == ExprKind::call || expr.kind == ExprKind::planned)
        check_stack();
    Evaluation* const evaluation = is_hoisted(expr) ? evaluate_hoisted : evaluation_of(expr.kind);
    return located(expr.location, [&] { return evaluation(expr, frame, focus); });
}

Sequence evaluate_anew(const Expr& expr, Frame& frame, const Focus& focus) {
    return evaluation_of(expr.kind)(expr, frame, focus);
}

bool evaluate_condition(const Expr& expr, Frame& frame, const Focus& focus) {
    check_stack();
    Test* const test = is_hoisted(expr) && !is_lazy(expr) ? test_value : dispatch_condition;
    return located(expr.location, [&] { return test(expr, frame, focus); });
}

// A range is not listed: its Sequence takes no memory.
bool is_lazy(const Expr& expr) {
    switch (expr.kind) {
    case ExprKind::sequence:
        return !expr.operands.empty();
    case ExprKind::filter:
    case ExprKind::simple_map:
    case ExprKind::flwor:
    case ExprKind::conditional:
    case ExprKind::planned:
        return true;
    case ExprKind::coerce:
        return expr.as<SequenceType>().allows_many();
    case ExprKind::call: {
        const FunctionDeclaration* function = expr.as<Callee>().declared;
        return function && (!function->result_type || function->result_type->allows_many()) &&
               !is_partial_application(expr);
    }
    default:
        return false;
    }
}

std::unique_ptr<Iterator> iterate(const Expr& expr, Frame& frame, const Focus& focus) {
    if (!is_lazy(expr))
        return iterate(evaluate(expr, frame, focus));
    if (is_hoisted(expr))
        return std::make_unique<SequenceIterator>(open_hoisted(expr, frame, focus));
    return iterate_anew(expr, frame, focus);
}

std::unique_ptr<Iterator> iterate_anew(const Expr& expr, Frame& frame, const Focus& focus) {
    check_stack();
    return located(expr.location, [&] { return iterate_lazy(expr, frame, focus); });
}

std::unique_ptr<Iterator> iterate(Sequence items) {
    return std::make_unique<SequenceIterator>(ItemSource(std::move(items)));
}

Sequence evaluate_main(DynamicContext& context) {
    const Body& main = context.module().main;
    Frame frame(context, main);
    return evaluate(*main.expr, frame, context.initial_focus());
}

Sequence Operator::evaluate(const Expr& expr, Frame& frame, const Focus& focus) const {
    return drain(*iterate(expr, frame, focus));
}

std::unique_ptr<Iterator> Operator::iterate(const Expr& expr, Frame& frame, const Focus& focus) const {
    return xq::iterate(evaluate(expr, frame, focus));
}

ItemSource::ItemSource(const Expr& expr, Frame& frame, const Focus& focus) {
    if (!is_lazy(expr))
        held_ = evaluate(expr, frame, focus);
    else if (is_hoisted(expr))
        *this = open_hoisted(expr, frame, focus);
    else
        stream_ = iterate_anew(expr, frame, focus);
}

std::optional<Item> ItemSource::next() {
    check_interrupts();
    if (stream_) {
        std::optional<Item> item = stream_->next();
        if (!item)
            stream_.reset();
        return item;
    }
    if (taken_ == held_.size())
        return std::nullopt;
    return held_[taken_++];
}

void ItemSource::skip(std::size_t count) {
    for (; stream_ && count > 0; --count)
        next();
    taken_ += std::min(count, held_.size() - taken_);
}

}  // namespace xq
