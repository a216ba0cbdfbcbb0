#include "eval/predicates.h"

#include <cmath>

#include "eval/shortcuts/joins.h"

namespace xq {
namespace {

void add_focus_use(const Expr& expr, FocusUse& use) {
    if (expr.kind == ExprKind::context_item) {
        use.item = true;
    } else if (expr.kind == ExprKind::context_position) {
        use.position = true;
    } else if (expr.kind == ExprKind::context_size) {
        use.size = true;
    } else if (expr.kind == ExprKind::planned) {
        use.has_planned = true;
    } else if (const Callee* callee = std::get_if<Callee>(&expr.detail); callee && callee->builtin) {
        if (callee->builtin->has(Builtin::uses_focus))
            use.item = use.position = use.size = true;
        else if (callee->builtin->defaults_to_context(expr.kind == ExprKind::call ? expr.operands.size()
                                                                                  : callee->arity))
            use.item = true;
    }
    if (!expr.operands.empty())
        check_stack();
    for (std::size_t index = 0; index < expr.operands.size() && !has_own_focus(expr, index); ++index)
        add_focus_use(expr[index], use);
}

bool is_number(const Sequence& value) {
    return value.size() == 1 && value.front().is_atomic() && is_numeric(value.front().atomic().type());
}

// The position that a number equals, or 0.
std::size_t as_position(const Atomic& number) {
    if (const std::optional<std::int64_t> whole = number.as_int64())
        return *whole > 0 ? static_cast<std::size_t>(*whole) : 0;
    const double rounded = std::round(number.as_double());
    if (!(rounded >= 1 && rounded < 0x1p63))
        return 0;
    const auto position = static_cast<std::int64_t>(rounded);
    const bool is_exact =
        value_compare(Comparison::eq, number, Atomic::integer(position), codepoint_collation());
    return is_exact ? static_cast<std::size_t>(position) : 0;
}

class FilterIterator final : public ExprIterator {
public:
    FilterIterator(const Expr& expr, Frame& frame, const Focus& focus)
        : ExprIterator(expr, frame, focus),
          predicate_(expr[1]),
          input_(open_focus_items(expr[0], predicate_.needs_size(), frame, focus), join_of(expr), frame,
                 focus) {}

private:
    std::optional<Item> advance() override {
        if (predicate_.is_constant())
            return advance_in_slice();
        while (std::optional<Item> item = input_.next()) {
            const Focus focus = {&*item, input_.position(), input_.domain().size()};
            if (input_.settled() ? evaluate_unsettled(expr_[1], input_, frame_, focus)
                                 : predicate_.accepts(frame_, focus))
                return item;
        }
        return std::nullopt;
    }

    std::optional<Item> advance_in_slice() {
        if (input_.position() > 0)
            return --remaining_ > 0 ? input_.next() : std::nullopt;
        std::optional<Item> first = input_.next();
        if (!first)
            return first;
        const Predicate::Slice slice =
            predicate_.constant_slice(frame_, {&*first, 1, input_.domain().size()});
        remaining_ = slice.count;
        if (slice.count == 0)
            return std::nullopt;
        if (slice.offset == 0)
            return first;
        input_.domain().skip(slice.offset - 1);
        return input_.next();
    }

    Predicate predicate_;
    Candidates input_;
    std::size_t remaining_ = 0;
};

}  // namespace

bool is_never_numeric(const Expr& expr) {
    check_stack();
    const auto rules_out_numbers = [](const SequenceType& type) {
        return type.kind == ItemKind::node ||
               (type.kind == ItemKind::atomic &&
                (type.atomic == AtomicType::boolean || is_string(type.atomic)));
    };
    switch (expr.kind) {
    case ExprKind::value_compare:
    case ExprKind::general_compare:
    case ExprKind::node_compare:
    case ExprKind::logical_and:
    case ExprKind::logical_or:
    case ExprKind::node_union:
    case ExprKind::node_intersect:
    case ExprKind::node_except:
    case ExprKind::step:
    case ExprKind::some:
    case ExprKind::every:
    case ExprKind::instance_of:
    case ExprKind::castable:
        return true;
    case ExprKind::literal:
        return !is_numeric(expr.as<Atomic>().type());
    case ExprKind::filter:
        return is_never_numeric(expr[0]);
    case ExprKind::path:
    case ExprKind::simple_map:
    case ExprKind::flwor:
        return is_never_numeric(*expr.operands.back());
    case ExprKind::conditional:
        return is_never_numeric(expr[1]) && is_never_numeric(expr[2]);
    case ExprKind::coerce:
        return rules_out_numbers(expr.as<SequenceType>());
    case ExprKind::call: {
        const Callee& callee = expr.as<Callee>();
        if (callee.builtin)
            return rules_out_numbers(callee.builtin->signature().result);
        return callee.declared->result_type && rules_out_numbers(*callee.declared->result_type);
    }
    default:
        return false;
    }
}

FocusUse focus_use(const Expr& expr) {
    FocusUse use;
    add_focus_use(expr, use);
    return use;
}

bool reads_focus(const Expr& expr) {
    const FocusUse use = focus_use(expr);
    return use.item || use.position || use.size;
}

bool reads_context_size(const Expr& expr) {
    return focus_use(expr).size;
}

ItemSource open_focus_items(const Expr& input, bool needs_size, Frame& frame, const Focus& focus) {
    return needs_size ? ItemSource(evaluate(input, frame, focus)) : ItemSource(input, frame, focus);
}

bool Predicate::is_positional() const {
    return use_.position || use_.size || !is_never_numeric(*expr_);
}

std::optional<std::size_t> Predicate::literal_position() const {
    if (expr_->kind != ExprKind::literal || !is_numeric(expr_->as<Atomic>().type()))
        return std::nullopt;
    return as_position(expr_->as<Atomic>());
}

bool Predicate::accepts(Frame& frame, const Focus& focus) const {
    if (is_never_numeric(*expr_))
        return evaluate_condition(*expr_, frame, focus);
    const Sequence value = evaluate(*expr_, frame, focus);
    if (is_number(value))
        return as_position(value.front().atomic()) == focus.position;
    return located(expr_->location, [&] { return effective_boolean_value(value); });
}

Predicate::Slice Predicate::constant_slice(Frame& frame, const Focus& first) const {
    const Sequence value = evaluate(*expr_, frame, first);
    if (is_number(value)) {
        const std::size_t position = as_position(value.front().atomic());
        return position > 0 ? Slice{position - 1, 1} : Slice{};
    }
    const bool keeps_all = located(expr_->location, [&] { return effective_boolean_value(value); });
    return {0, keeps_all ? SIZE_MAX : 0};
}

Sequence Predicate::filter(const Sequence& items, Frame& frame) const {
    if (items.empty())
        return {};
    if (is_constant()) {
        const Slice slice = constant_slice(frame, {&items.front(), 1, items.size()});
        return items.slice(slice.offset, slice.count);
    }
    Sequence kept;
    std::size_t position = 0;
    for (const Item& item : items) {
        check_interrupts();
        if (accepts(frame, {&item, ++position, items.size()}))
            kept.push_back(item);
    }
    return kept;
}

Sequence evaluate_filter(const Expr& expr, Frame& frame, const Focus& focus) {
    if (is_lazy(expr[0]) || join_of(expr))
        return drain(*iterate_filter(expr, frame, focus));
    return Predicate(expr[1]).filter(evaluate(expr[0], frame, focus), frame);
}

std::unique_ptr<Iterator> iterate_filter(const Expr& expr, Frame& frame, const Focus& focus) {
    return std::make_unique<FilterIterator>(expr, frame, focus);
}

}  // namespace xq
