// The comma, ranges, arithmetic and comparisons.
#include <fmt/core.h>

#include <algorithm>

#include "eval/shortcuts/joins.h"
#include "eval/types.h"
#include "xdm/atomic/atomic_text.h"
#include "xdm/atomic/cast.h"

namespace xq {
namespace {

class ConcatenationIterator final : public ExprIterator {
public:
    using ExprIterator::ExprIterator;

private:
    std::optional<Item> advance() override {
        for (;;) {
            std::optional<Item> item = part_.next();
            if (item || started_ == expr_.operands.size())
                return item;
            part_ = ItemSource(expr_[started_++], frame_, focus_);
        }
    }

    ItemSource part_;
    std::size_t started_ = 0;
};

std::optional<Atomic> evaluate_bound(const Expr& expr, Frame& frame, const Focus& focus) {
    std::optional<Atomic> bound = evaluate_atomic(expr, frame, focus, "bound of a range");
    if (!bound || is_integer(bound->type()))
        return bound;
    if (bound->type() == AtomicType::untyped_atomic)
        return cast(*bound, AtomicType::integer);
    throw Error("XPTY0004", fmt::format("bound of a range must be xs:integer, not {}", describe(*bound)))
        .at(expr.location);
}

std::optional<Node> evaluate_compared_node(const Expr& expr, Frame& frame, const Focus& focus) {
    const Sequence value = evaluate(expr, frame, focus);
    if (value.empty())
        return std::nullopt;
    if (value.size() > 1 || !value.front().is_node())
        throw Error("XPTY0004",
                    fmt::format("operand of a node comparison must be one node, not {}", describe(value)))
            .at(expr.location);
    return value.front().node();
}

bool is_one_atomic(const Sequence& value) {
    return value.size() == 1 && value.front().is_atomic();
}

// The text of an item that atomizes to a string or an untyped value, without the copy that atomizing makes.
std::optional<std::string_view> plain_text(const Item& item) {
    if (item.is_node() && !item.node().column_type() && !item.node().is_nilled())
        return item.node().string_value();
    if (!item.is_atomic() || item.atomic().column_type())
        return std::nullopt;
    const AtomicType type = item.atomic().type();
    return type == AtomicType::string || type == AtomicType::untyped_atomic
               ? std::optional(item.atomic().text())
               : std::nullopt;
}

// What an untyped node is cast to for a comparison with the other item, if that is a number and the cast is
// plain.
std::optional<Atomic> number_to_compare(const Item& item, const Item& other) {
    if (!item.is_node() || !other.is_atomic() || !is_numeric(other.atomic().type()) ||
        other.atomic().column_type())
        return std::nullopt;
    const NodeKind kind = item.node().kind();
    const bool is_untyped =
        kind == NodeKind::element || kind == NodeKind::attribute || kind == NodeKind::text;
    const std::optional<std::string_view> text = is_untyped ? plain_text(item) : std::nullopt;
    const std::optional<double> number = text ? parse_double(*text) : std::nullopt;
    return number ? std::optional(Atomic::float64(*number)) : std::nullopt;
}

// A range is settled by its two ends, however long it is.
bool compares_with_range(Comparison comparison, const Atomic& value, const Sequence& range) {
    const auto holds = [&](Comparison test, const Atomic& other) {
        return general_compare(test, value, other, codepoint_collation());
    };
    const Atomic first = range.front().atomic();
    const Atomic last = range.back().atomic();
    if (comparison != Comparison::eq)
        return holds(comparison, first) || holds(comparison, last);
    if (!holds(Comparison::ge, first) || !holds(Comparison::le, last))
        return false;
    return holds(Comparison::eq, round_number(value, 0, Rounding::floor));
}

struct GeneralComparison {
    Comparison comparison;
    const Collation& collation;
    const NamespaceBindings* namespaces;

    bool holds(const Atomic& left, const Atomic& right) const {
        return general_compare(comparison, left, right, collation, namespaces);
    }

    bool holds_for_some(const Sequence& left, const Sequence& right) const {
        if (left.is_range() && left.size() > right.size())
            return GeneralComparison{mirrored_comparison(comparison), collation, namespaces}.holds_for_some(
                right, left);
        return std::any_of(left.begin(), left.end(), [&](const Item& one) {
            check_interrupts();
            if (right.is_range())
                return compares_with_range(comparison, one.atomic(), right);
            return std::any_of(right.begin(), right.end(),
                               [&](const Item& other) { return holds(one.atomic(), other.atomic()); });
        });
    }
};

std::optional<Atomic> atomize_single(const Sequence& value, std::string_view what) {
    if (is_one_atomic(value))
        return value.front().atomic();
    if (value.size() == 1 && value.front().is_node())
        return value.front().node().typed_value();
    const Sequence atoms = atomize(value);
    if (atoms.size() > 1)
        throw Error("XPTY0004", fmt::format("{} must be at most one item, not {}", what, describe(atoms)));
    return atoms.empty() ? std::nullopt : std::optional(atoms.front().atomic());
}

}  // namespace

Comparison mirrored_comparison(Comparison comparison) {
    switch (comparison) {
    case Comparison::lt:
        return Comparison::gt;
    case Comparison::le:
        return Comparison::ge;
    case Comparison::gt:
        return Comparison::lt;
    case Comparison::ge:
        return Comparison::le;
    default:
        return comparison;
    }
}

std::optional<Atomic> evaluate_atomic(const Expr& expr, Frame& frame, const Focus& focus,
                                      std::string_view what) {
    if (expr.kind == ExprKind::literal)
        return expr.as<Atomic>();
    return located(expr.location, [&] {
        if (expr.kind == ExprKind::variable)
            return atomize_single(frame[*expr.as<VariableUse>().variable], what);
        return atomize_single(evaluate(expr, frame, focus), what);
    });
}

Sequence evaluate_sequence(const Expr& expr, Frame& frame, const Focus& focus) {
    Sequence result;
    for (const Expr* part : expr.operands)
        result.append(evaluate(*part, frame, focus));
    return result;
}

std::unique_ptr<Iterator> iterate_sequence(const Expr& expr, Frame& frame, const Focus& focus) {
    return std::make_unique<ConcatenationIterator>(expr, frame, focus);
}

Sequence evaluate_range(const Expr& expr, Frame& frame, const Focus& focus) {
    const std::optional<Atomic> first = evaluate_bound(expr[0], frame, focus);
    const std::optional<Atomic> last = evaluate_bound(expr[1], frame, focus);
    if (!first || !last)
        return {};
    if (first->as_int64() && last->as_int64())
        return Sequence::range(*first->as_int64(), *last->as_int64());
    return Sequence::range(*first, *last);
}

Sequence evaluate_arithmetic(const Expr& expr, Frame& frame, const Focus& focus) {
    const std::optional<Atomic> left = evaluate_atomic(expr[0], frame, focus, "operand of arithmetic");
    const std::optional<Atomic> right = evaluate_atomic(expr[1], frame, focus, "operand of arithmetic");
    if (!left || !right)
        return {};
    return calculate(expr.as<ArithmeticOp>(), *left, *right);
}

Sequence evaluate_sign(const Expr& expr, Frame& frame, const Focus& focus) {
    const std::optional<Atomic> operand = evaluate_atomic(expr[0], frame, focus, "operand of a sign");
    if (!operand)
        return {};
    return expr.kind == ExprKind::unary_minus ? negate(*operand) : unary_plus(*operand);
}

Sequence evaluate_value_comparison(const Expr& expr, Frame& frame, const Focus& focus) {
    constexpr std::string_view what = "operand of a value comparison";
    const std::optional<Atomic> left = evaluate_atomic(expr[0], frame, focus, what);
    const std::optional<Atomic> right = evaluate_atomic(expr[1], frame, focus, what);
    if (!left || !right)
        return {};
    return Atomic::boolean(
        value_compare(expr.as<Comparison>(), *left, *right, frame.context.collation(expr.location)));
}

Sequence evaluate_node_comparison(const Expr& expr, Frame& frame, const Focus& focus) {
    const std::optional<Node> left = evaluate_compared_node(expr[0], frame, focus);
    const std::optional<Node> right = evaluate_compared_node(expr[1], frame, focus);
    if (!left || !right)
        return {};
    const int order = document_order(*left, *right);
    const Comparison comparison = expr.as<Comparison>();
    return Atomic::boolean(comparison == Comparison::eq   ? order == 0
                           : comparison == Comparison::lt ? order < 0
                                                          : order > 0);
}

bool test_general_comparison(const Expr& expr, Frame& frame, const Focus& focus) {
    const Sequence left = evaluate(expr[0], frame, focus);
    const Sequence right = evaluate(expr[1], frame, focus);
    if (const Join* join = join_of(expr)) {
        const bool list_is_left = join->key.expr == &expr[0];
        if (const auto found =
                look_up(*join, list_is_left ? left : right, list_is_left ? right : left, frame))
            return *found;
    }
    const GeneralComparison comparison{expr.as<Comparison>(), frame.context.collation(expr.location),
                                       frame.context.module().prolog_of(expr).namespaces.get()};
    if (is_one_atomic(left) && is_one_atomic(right))
        return comparison.holds(left.front().atomic(), right.front().atomic());
    if (left.size() == 1 && right.size() == 1 && expr.as<Comparison>() == Comparison::eq) {
        const std::optional<std::string_view> text = plain_text(left.front());
        if (const std::optional<std::string_view> other = text ? plain_text(right.front()) : std::nullopt)
            return comparison.collation.equals(*text, *other);
    }
    if (left.size() == 1 && right.size() == 1) {
        if (const std::optional<Atomic> number = number_to_compare(left.front(), right.front()))
            return comparison.holds(*number, right.front().atomic());
    }
    return comparison.holds_for_some(atomize(left), atomize(right));
}

}  // namespace xq
