// Steps, paths, the simple map operator, and the set operations on nodes.
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "eval/predicates.h"
#include "eval/types.h"
#include "xdm/spelling.h"

namespace xq {
namespace {

const Node& require_origin(const Item& item, const Expr& input) {
    if (item.is_node())
        return item.node();
    if (input.kind == ExprKind::context_item)
        throw Error("XPTY0020",
                    fmt::format("a step needs a node as the context item, not {}", describe_type(item)));
    throw Error("XPTY0019", fmt::format("left side of \"/\" must be nodes, not {}", describe_type(item)))
        .with_hint("Use \"!\" to map over other items.")
        .at(input.location);
}

// Gathers nodes into document order. Origins that overlap can yield each node many times over, so duplicates
// are dropped whenever the pile has doubled.
class NodePile {
public:
    Sequence& nodes() { return nodes_; }
    void trim() {
        constexpr std::size_t slack = 1 << 16;
        if (nodes_.size() > 2 * distinct_ + slack) {
            sort_in_document_order(nodes_);
            distinct_ = nodes_.size();
        }
    }
    Sequence finish() {
        sort_in_document_order(nodes_);
        return std::move(nodes_);
    }

private:
    Sequence nodes_;
    std::size_t distinct_ = 0;
};

class StepEvaluator {
public:
    StepEvaluator(const Expr& expr, Frame& frame)
        : input_(&expr[0]), axis_(expr.as<Step>().axis), step_(expr.as<Step>()), frame_(frame) {
        for (std::size_t index = 1; index < expr.operands.size(); ++index)
            predicates_.emplace_back(expr[index]);
        // descendant-or-self::node()/child::x[p]  →  descendant::x[p], unless p counts positions
        if (axis_ == Axis::child && is_double_slash(*input_) && !is_positional()) {
            axis_ = Axis::descendant;
            input_ = &(*input_)[0];
        }
    }

    Sequence run(const Focus& focus) {
        const Sequence origins = evaluate(*input_, frame_, focus);
        if (origins.size() == 1) {
            Sequence nodes;
            select(require_origin(origins.front(), *input_), nodes);
            return nodes;
        }
        const bool subtrees_suffice =
            (axis_ == Axis::descendant || axis_ == Axis::descendant_or_self) && !is_positional();
        NodePile pile;
        Node scanned;
        for (const Item& item : origins) {
            check_interrupts();
            const Node& origin = require_origin(item, *input_);
            if (subtrees_suffice) {
                if (scanned && is_descendant(origin, scanned))
                    continue;
                scanned = origin;
            }
            select(origin, pile.nodes());
            pile.trim();
        }
        return pile.finish();
    }

private:
    static bool is_double_slash(const Expr& expr) {
        return expr.kind == ExprKind::step && expr.operands.size() == 1 &&
               expr.as<Step>().axis == Axis::descendant_or_self && !expr.as<Step>().test.kind;
    }

    static bool is_descendant(const Node& node, const Node& ancestor) {
        return &node.tree() == &ancestor.tree() && node.index() > ancestor.index() &&
               node.index() < ancestor.tree().end(ancestor.index()) && node.kind() != NodeKind::attribute;
    }

    bool is_positional() const {
        return std::any_of(predicates_.begin(), predicates_.end(), std::mem_fn(&Predicate::is_positional));
    }

    // Appends in document order.
    void select(const Node& origin, Sequence& out) const {
        if (step_.may_skip_root && origin.kind() == NodeKind::document)
            select_at_or_below_root(origin, out);
        else if (axis_ <= Axis::descendant_or_self)
            select(origin, step_.test, out);
        else if (axis_ == Axis::parent || axis_ == Axis::following_sibling ||
                 axis_ == Axis::preceding_sibling)
            select(with_parent(origin), step_.test, out);
        else
            select(with_document(origin), step_.test, out);
    }

    void select_at_or_below_root(const Node& document, Sequence& out) const {
        NodeTest any_element;
        any_element.kind = NodeKind::element;
        Sequence roots;
        select_axis(document, Axis::child, any_element, roots);
        NodeTest test = step_.test;
        for (const Item& root : roots) {
            check_interrupts();
            const std::string_view name = root.node().name().local();
            if (test.name.local && equal_ignoring_case(*test.name.local, name))
                test.name.local = name;
            if (test.matches(root.node()))
                return select(document, test, out);
        }
        for (const Item& root : roots)
            select(root.node(), step_.test, out);
    }

    void select(const Node& origin, const NodeTest& test, Sequence& out) const {
        if (predicates_.empty())
            return select_axis(origin, axis_, test, out);

        AxisCursor cursor(origin, axis_, test);
        Sequence nodes;
        auto predicate = predicates_.begin();
        if (const std::optional<std::size_t> position = predicate->literal_position()) {
            for (std::size_t seen = 0; seen < *position; ++seen) {
                nodes = cursor.next();
                if (nodes.empty())
                    break;
            }
            ++predicate;
        } else {
            while (std::optional<Node> node = cursor.next())
                nodes.push_back(std::move(*node));
        }
        for (; predicate != predicates_.end(); ++predicate)
            nodes = predicate->filter(nodes, frame_);

        if (!is_reverse(axis_))
            return out.append(std::move(nodes));
        for (std::size_t index = nodes.size(); index > 0; --index)
            out.push_back(nodes[index - 1]);
    }

    const Expr* input_;
    Axis axis_;
    const Step& step_;
    Frame& frame_;
    std::vector<Predicate> predicates_;
};

class SimpleMapIterator final : public ExprIterator {
public:
    SimpleMapIterator(const Expr& expr, Frame& frame, const Focus& focus)
        : ExprIterator(expr, frame, focus),
          input_(open_focus_items(expr[0], reads_context_size(expr[1]), frame, focus)) {}

private:
    std::optional<Item> advance() override {
        for (;;) {
            if (std::optional<Item> item = output_.next())
                return item;
            current_ = input_.next();
            if (!current_)
                return std::nullopt;
            output_ = ItemSource(expr_[1], frame_, {&*current_, ++position_, input_.size()});
        }
    }

    ItemSource input_;
    std::optional<Item> current_;
    std::size_t position_ = 0;
    ItemSource output_;
};

Sequence evaluate_node_set(const Expr& expr, Frame& frame, const Focus& focus) {
    Sequence nodes = evaluate(expr, frame, focus);
    for (const Item& item : nodes) {
        if (!item.is_node())
            throw Error("XPTY0004", fmt::format("operand of union, intersect or except must be nodes, not {}",
                                                describe_type(item)))
                .at(expr.location);
    }
    sort_in_document_order(nodes);
    return nodes;
}

}  // namespace

Sequence evaluate_root(const Expr& expr, Frame& frame, const Focus& focus) {
    Sequence roots;
    for (const Item& item : evaluate(expr[0], frame, focus)) {
        Node root = with_document(require_origin(item, expr[0])).root();
        if (root.kind() != NodeKind::document)
            throw Error("XPDY0050", "a path starts with \"/\", but the context node is not in a document")
                .with_hint("Start the path with \"./\" or \"root()\".");
        roots.push_back(std::move(root));
    }
    return roots;
}

Sequence evaluate_step(const Expr& expr, Frame& frame, const Focus& focus) {
    return StepEvaluator(expr, frame).run(focus);
}

Sequence evaluate_path(const Expr& expr, Frame& frame, const Focus& focus) {
    ItemSource origins = open_focus_items(expr[0], reads_context_size(expr[1]), frame, focus);
    NodePile pile;
    Sequence values;
    std::size_t position = 0;
    while (const std::optional<Item> origin = origins.next()) {
        require_origin(*origin, expr[0]);
        for (const Item& item : evaluate(expr[1], frame, {&*origin, ++position, origins.size()})) {
            check_interrupts();
            (item.is_node() ? pile.nodes() : values).push_back(item);
        }
        if (!values.empty() && !pile.nodes().empty())
            throw Error("XPTY0018", "last step of a path gives both nodes and other items")
                .with_hint("Use \"!\" in place of the last \"/\".");
        pile.trim();
    }
    return values.empty() ? pile.finish() : values;
}

Sequence evaluate_simple_map(const Expr& expr, Frame& frame, const Focus& focus) {
    ItemSource input = open_focus_items(expr[0], reads_context_size(expr[1]), frame, focus);
    Sequence result;
    std::size_t position = 0;
    while (const std::optional<Item> item = input.next())
        result.append(evaluate(expr[1], frame, {&*item, ++position, input.size()}));
    return result;
}

std::unique_ptr<Iterator> iterate_simple_map(const Expr& expr, Frame& frame, const Focus& focus) {
    return std::make_unique<SimpleMapIterator>(expr, frame, focus);
}

Sequence evaluate_set_operation(const Expr& expr, Frame& frame, const Focus& focus) {
    const Sequence left = evaluate_node_set(expr[0], frame, focus);
    const Sequence right = evaluate_node_set(expr[1], frame, focus);
    Sequence result;
    auto one = left.begin();
    auto other = right.begin();
    while (one != left.end() || other != right.end()) {
        check_interrupts();
        const int order = one == left.end()      ? 1
                          : other == right.end() ? -1
                                                 : document_order(one->node(), other->node());
        if (expr.kind == ExprKind::node_union ||
            (expr.kind == ExprKind::node_intersect ? order == 0 : order < 0))
            result.push_back(order <= 0 ? *one : *other);
        if (order <= 0)
            ++one;
        if (order >= 0)
            ++other;
    }
    return result;
}

}  // namespace xq
