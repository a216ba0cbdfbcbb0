// Axis steps.
#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "eval/paths.h"
#include "eval/predicates.h"
#include "eval/shortcuts/joins.h"
#include "xdm/ascii.h"

namespace xq {
namespace {

class StepEvaluator {
public:
    StepEvaluator(const Expr& expr, std::span<Expr* const> predicates, Frame& frame)
        : input_(&expr[0]), axis_(expr.as<Step>().axis), step_(expr.as<Step>()), frame_(frame) {
        for (const Expr* predicate : predicates)
            predicates_.emplace_back(*predicate);
        // descendant-or-self::node()/child::x[p]  →  descendant::x[p], unless p counts positions
        if (axis_ == Axis::child && is_descendant_shorthand(*input_) && !is_positional()) {
            axis_ = Axis::descendant;
            input_ = &(*input_)[0];
        }
    }

    Sequence origins(const Focus& focus) const { return evaluate(*input_, frame_, focus); }

    Sequence run(const Sequence& origins) const {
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

        Sequence nodes;
        auto predicate = predicates_.begin();
        if (const std::optional<std::size_t> position = predicate->literal_position()) {
            AxisCursor cursor(origin, axis_, test);
            for (std::size_t seen = 0; seen < *position; ++seen) {
                nodes = cursor.next();
                if (nodes.empty())
                    break;
            }
            ++predicate;
        } else if (!is_reverse(axis_)) {
            select_axis(origin, axis_, test, nodes);
        } else {
            AxisCursor cursor(origin, axis_, test);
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

// A run of child and attribute steps without predicates, taken depth first with no nodes made on the way.
class Descent {
public:
    explicit Descent(const Expr& last) : input_(&last) {
        while (first_ > 0 && is_plain(*input_) && (input_ == &last || !is_hoisted(*input_))) {
            steps_[--first_] = &input_->as<Step>();
            input_ = &(*input_)[0];
        }
    }

    static bool is_plain(const Expr& expr) {
        if (expr.kind != ExprKind::step || expr.operands.size() > 1)
            return false;
        const Step& step = expr.as<Step>();
        return !step.may_skip_root && !step.test.type && !step.test.tests_document_element &&
               (step.axis == Axis::attribute ||
                (step.axis == Axis::child && !is_descendant_shorthand(expr[0])));
    }

    Sequence run(Frame& frame, const Focus& focus) const {
        Sequence nodes;
        if (input_->kind == ExprKind::context_item && focus.item)
            descend_from(*focus.item, nodes);
        else if (input_->kind == ExprKind::variable && !variable_of(*input_).is_global)
            descend_from_each(frame[variable_of(*input_)], nodes);
        else
            descend_from_each(evaluate(*input_, frame, focus), nodes);
        return nodes;
    }

private:
    static constexpr std::size_t most_steps = 12;

    void descend_from_each(const Sequence& origins, Sequence& out) const {
        if (origins.size() == 1)
            return descend_from(origins.front(), out);
        NodePile pile;
        for (const Item& origin : origins) {
            check_interrupts();
            descend_from(origin, pile.nodes());
            pile.trim();
        }
        out = pile.finish();
    }

    void descend_from(const Item& item, Sequence& out) const {
        const Node& origin = require_origin(item, *input_);
        descend(origin, origin.index(), first_, out);
    }

    void descend(const Node& origin, std::uint32_t parent, std::size_t level, Sequence& out) const {
        const Tree& tree = origin.tree();
        const NodeTest& test = steps_[level]->test;
        const bool wants_attributes = steps_[level]->axis == Axis::attribute;
        const std::uint32_t content = tree.first_child(parent);
        const std::uint32_t end = wants_attributes ? content : tree.end(parent);
        for (std::uint32_t index = wants_attributes ? parent + 1 : content; index < end;
             index = tree.end(index)) {
            check_interrupts();
            if ((test.kind && tree.kind(index) != *test.kind) || !test.name.matches(tree.name(index)))
                continue;
            if (level + 1 == most_steps)
                out.push_back(origin.at(index));
            else
                descend(origin, index, level + 1, out);
        }
    }

    std::array<const Step*, most_steps> steps_;  // filled from the end
    std::size_t first_ = most_steps;
    const Expr* input_;
};

// Applies predicates that may count positions to nodes of the child axis.
Sequence filter_siblings(const Sequence& children, std::span<Expr* const> predicates, Frame& frame) {
    const auto parent_precedes = [](const Item& left, const Item& right) {
        check_interrupts();
        return document_order(*left.node().parent(), *right.node().parent()) < 0;
    };
    std::vector<Item> nodes = children.to_vector();
    std::stable_sort(nodes.begin(), nodes.end(), parent_precedes);
    Sequence kept;
    for (auto first = nodes.begin(); first != nodes.end();) {
        const auto end = std::upper_bound(first, nodes.end(), *first, parent_precedes);
        Sequence siblings(std::vector<Item>(first, end));
        for (const Expr* predicate : predicates)
            siblings = Predicate(*predicate).filter(siblings, frame);
        kept.append(std::move(siblings));
        first = end;
    }
    sort_in_document_order(kept);
    return kept;
}

// origins/step[conditions][others]  →  (origins/step)[conditions], then the others among siblings
Sequence evaluate_joined_step(const Expr& expr, const Join& join, Frame& frame, const Focus& focus) {
    const auto predicates = std::span(expr.operands).subspan(1);
    Candidates candidates(ItemSource(joined_step_domain(expr, frame, focus)), &join, frame, focus);
    Sequence nodes;
    while (const std::optional<Item> node = candidates.next()) {
        const auto holds = [&](const Expr* condition) {
            return evaluate_unsettled(*condition, candidates, frame, {&*node, 1, 1});
        };
        if (std::ranges::all_of(predicates.first(join.conditions), holds))
            nodes.push_back(*node);
    }
    if (join.conditions == predicates.size())
        return nodes;
    return filter_siblings(nodes, predicates.subspan(join.conditions), frame);
}

}  // namespace

Sequence joined_step_domain(const Expr& expr, Frame& frame, const Focus& focus) {
    const StepEvaluator bare(expr, {}, frame);
    const Sequence origins = bare.origins(focus);
    JoinMemo& memo = frame.context.memos().of(*join_of(expr));
    if (!memo.origins.is_copy_of(origins)) {
        memo.selected = bare.run(origins);
        memo.origins = origins;
    }
    return memo.selected;
}

Sequence evaluate_step(const Expr& expr, Frame& frame, const Focus& focus) {
    if (Descent::is_plain(expr))
        return Descent(expr).run(frame, focus);
    if (const Join* join = join_of(expr))
        return evaluate_joined_step(expr, *join, frame, focus);
    const StepEvaluator step(expr, std::span(expr.operands).subspan(1), frame);
    return step.run(step.origins(focus));
}

}  // namespace xq
