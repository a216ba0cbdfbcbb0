#include "rewrite/compose/composer.h"
#include "rewrite/focus.h"
#include "syntax/walk.h"

namespace xq {
namespace {

bool has_positional(const Expr& step) {
    return std::any_of(step.operands.begin() + 1, step.operands.end(),
                       [](const Expr* predicate) { return is_positional(*predicate); });
}

bool may_match_text(const NodeTest& test) {
    return test.kind.value_or(NodeKind::text) == NodeKind::text;
}

}  // namespace

Nodes Composer::visit_step(const Expr& step) {
    const Step& detail = step.as<Step>();
    const bool is_fused =
        is_descendant_shorthand(step[0]) && (detail.axis == Axis::child || detail.axis == Axis::attribute);
    if (std::optional<Nodes> siblings = step_sideways(step))
        return std::move(*siblings);
    const Nodes input = visit_input(is_fused ? step[0][0] : step[0]);
    if (input.kind == Nodes::Kind::plain)
        return Nodes::plain(
            rewrite_around(step, is_fused ? rewrite_around(step[0], input.expr) : input.expr));
    if (!input.is_in_order || detail.may_skip_root)
        give_up(input);

    const bool goes_up =
        detail.axis == Axis::parent || detail.axis == Axis::ancestor || detail.axis == Axis::ancestor_or_self;
    const bool goes_below = is_fused || (detail.axis != Axis::self && detail.axis != Axis::attribute);
    Nodes result;
    if (goes_up) {
        if (has_positional(step) || (detail.axis == Axis::ancestor_or_self && input.may_nest()))
            give_up(input);
        std::vector<const Unbuilt*> around;
        result = step_up(input, detail, around);
        for (const Expr* predicate : std::span(step.operands).subspan(1))
            result = filter(std::move(result), *predicate);
    } else if (detail.axis > Axis::descendant_or_self || (goes_below && input.may_nest())) {
        give_up(input);
    } else {
        result = input.map([&](const Nodes& end) { return step_down(*end.node, step, is_fused); });
    }
    result.is_in_order = true;
    result.is_fresh = false;
    return result;
}

Nodes Composer::step_down(const Unbuilt& node, const Expr& step, bool is_deep) {
    const Step& detail = step.as<Step>();
    const bool is_descendant = detail.axis == Axis::descendant || detail.axis == Axis::descendant_or_self;
    std::optional<Nodes> selected;
    if (detail.axis == Axis::self) {
        selected = matching(node, detail.test);
    } else if (node.is_copy) {
        return step_in_copy(node, step, is_deep);
    } else if (is_deep) {
        selected = select_deep(node, step);
    } else if (is_descendant) {
        selected =
            select_deep(node, *ExprBuilder(module_, step).step(step.operands[0], Axis::child, detail.test));
        const std::optional<Nodes> self =
            detail.axis == Axis::descendant ? Nodes{} : matching(node, detail.test);
        selected = selected && self ? std::optional(Nodes::list({*self, *selected})) : std::nullopt;
    } else if ((selected = select_children(node, children(node, detail.test.name), detail))) {
        selected = Nodes::inside(node, std::move(*selected));
    }
    // Too little is known of the content. The node is built, but nothing around it.
    if (!selected)
        return step_in_copy(node.is_copy ? node : copy_in(node, build(node), true), step, is_deep);
    for (const Expr* predicate : std::span(step.operands).subspan(is_deep ? step.operands.size() : 1))
        selected = filter(std::move(*selected), *predicate);
    return std::move(*selected);
}

// Below a copy all is as below its original, so the step can be taken there.
Nodes Composer::step_in_copy(const Unbuilt& node, const Expr& step, bool is_deep) {
    const ExprBuilder make(module_, step);
    const Step& detail = step.as<Step>();
    std::vector<Expr*> clauses;
    const bool is_sorted = node.is_single || node.maker->kind == ExprKind::step;
    Expr* input = copy(*(is_sorted ? node : each(node, clauses)).maker);
    Expr* taken =
        make.step(is_deep ? make.step(input, Axis::descendant_or_self) : input, detail.axis, detail.test);
    const Content content = types_.of(*taken);
    if (content.kinds == 0)
        return {};

    const Unbuilt* const outer =
        std::exchange(focus_, &copy_in(node, make.make(ExprKind::context_item), true));
    for (std::size_t index = 1; index < step.operands.size(); ++index)
        taken->operands.push_back(rewrite(*copy(step[index]), operand_use(step, index, Use::nodes)));
    focus_ = outer;
    Unbuilt result = copy_in(node, taken, content.is_single);
    result.may_nest = !content.is_single &&
                      (is_deep || detail.axis == Axis::descendant || detail.axis == Axis::descendant_or_self);
    return Nodes::loop(std::move(clauses), Nodes::leaf(add(result)));
}

// The content of a constructor, in a copy of its own; perhaps without what has another name than is wanted.
Nodes Composer::children(const Unbuilt& node, const NameTest& wanted) {
    if (node.maker->kind != ExprKind::element && node.maker->kind != ExprKind::document)
        return {};
    const Unbuilt* const outer = std::exchange(focus_, nullptr);
    std::vector<Nodes> parts;
    for (const Expr* part : node.maker->operands)
        add_children(node, *part, wanted, parts);
    focus_ = outer;
    return Nodes::list(std::move(parts));
}

// Each part may lead into the view below, so composing all of them for each step would double the work with
// each view.
void Composer::add_children(const Unbuilt& node, const Expr& content, const NameTest& wanted,
                            std::vector<Nodes>& parts) {
    check_stack();
    if (content.kind == ExprKind::sequence) {
        for (const Expr* part : content.operands)
            add_children(node, *part, wanted, parts);
        return;
    }
    if (const Content known = wanted.local ? types_.of(content) : Content();
        known.name && known.is_only(Content::elements | Content::attributes) && !wanted.matches(*known.name))
        return;
    if (const auto known = known_content_.find({&node, &content}); known != known_content_.end())
        return parts.push_back(known->second);
    parts.push_back(adopt(node, visit(*copy(content))));
    if (!parts.back().has_loop())
        known_content_[{&node, &content}] = parts.back();
}

Nodes Composer::adopt(const Unbuilt& parent, const Nodes& content) {
    check_stack();
    if (content.kind == Nodes::Kind::inside)
        return adopt(parent, content.parts[0]);
    if (content.kind == Nodes::Kind::plain) {
        types_.learn(*content.expr);
        return Nodes::leaf(
            add({content.expr, &parent, parent.origin, true, false, types_.of(*content.expr).is_single}));
    }
    if (content.kind == Nodes::Kind::leaf) {
        const Unbuilt& node = *content.node;
        if (!node.is_copy && node.maker->kind == ExprKind::document)
            return adopt(parent, children(node));
        // It keeps the namespaces of the place that it was taken from.
        const Expr* maker = node.parent ? with_outer_namespaces(node) : node.maker;
        return Nodes::leaf(add({maker, &parent, parent.origin, node.is_copy, false, node.is_single}));
    }
    Nodes result = content;
    for (Nodes& part : result.parts)
        part = adopt(parent, part);
    return result;
}

Content Composer::content_of(const Unbuilt& node) {
    return types_.of(*node.maker);
}

// Nothing where it cannot be told without building the node's parent.
std::optional<Nodes> Composer::matching(const Unbuilt& node, const NodeTest& test) {
    const Content content = content_of(node);
    if (test.type || test.tests_document_element)
        return std::nullopt;
    if (!node.is_copy) {
        const bool matches =
            test.kind.value_or(constructed_kind(*node.maker)) == constructed_kind(*node.maker) &&
            test.name.matches(content.name.value_or(QName()));
        return matches ? Nodes::leaf(node) : Nodes{};
    }
    if (!test.kind)
        return Nodes::leaf(node);
    const unsigned wanted = test.kind == NodeKind::element     ? Content::elements
                            : test.kind == NodeKind::attribute ? Content::attributes
                                                               : Content::anything;
    if ((content.kinds & wanted) == 0 || (content.name && !test.name.matches(*content.name)))
        return Nodes{};
    if (wanted != Content::anything && content.is_only(wanted) && (content.name || test.name == NameTest{}))
        return Nodes::leaf(node);
    if (!content.is_only(Content::elements | Content::attributes | Content::text_nodes | Content::remarks))
        return std::nullopt;

    const ExprBuilder make(module_, *node.maker);
    Unbuilt narrowed = node;
    const bool is_wildcard = node.maker->kind == ExprKind::step && node.maker->operands.size() == 1 &&
                             node.maker->as<Step>().axis == Axis::child &&
                             node.maker->as<Step>().test.name == NameTest{} &&
                             node.maker->as<Step>().test.kind.value_or(*test.kind) == test.kind;
    narrowed.maker =
        is_wildcard
            ? make.step(node.maker->operands[0], Axis::child, test)
            : make.make(ExprKind::filter,
                        {copy(*node.maker), make.step(make.make(ExprKind::context_item), Axis::self, test)});
    narrowed.is_single = types_.of(*narrowed.maker).is_single;
    return types_.of(*narrowed.maker).kinds == 0 ? Nodes{} : Nodes::leaf(add(narrowed));
}

std::optional<Nodes> Composer::select_children(const Unbuilt& node, const Nodes& content, const Step& step) {
    unsigned kinds = 0;
    for (const Unbuilt* child : content.leaves())
        kinds |= content_of(*child).kinds;
    constexpr unsigned text = Content::text_nodes | Content::atomics;
    NodeTest test = step.test;
    if (step.axis == Axis::attribute) {
        if (test.kind.value_or(NodeKind::attribute) != NodeKind::attribute)
            return Nodes{};
        test.kind = NodeKind::attribute;
    } else if (may_match_text(test) && (kinds & text) != 0) {
        // Text next to other children is cut and joined in ways that only building shows.
        return (kinds & ~(text | Content::attributes)) == 0 ? std::optional(text_child(node, content))
                                                            : std::nullopt;
    } else if (test.kind == NodeKind::text || test.kind == NodeKind::attribute) {
        return Nodes{};
    }

    bool is_known = true;
    Nodes selected = content.map([&](const Nodes& end) {
        const unsigned own = content_of(*end.node).kinds;
        if (step.axis == Axis::child && (own & Content::attributes) != 0 && !test.kind) {
            is_known &= own == Content::attributes;
            return Nodes{};
        }
        const std::optional<Nodes> match = matching(*end.node, test);
        is_known &= match.has_value();
        return match.value_or(Nodes{});
    });
    return is_known ? std::optional(std::move(selected)) : std::nullopt;
}

// The one text node of an element that holds nothing else; there is none for empty text.
Nodes Composer::text_child(const Unbuilt& node, const Nodes& content) {
    Nodes text = content.map(
        [&](const Nodes& end) { return content_of(*end.node).kinds == Content::attributes ? Nodes{} : end; });
    if (text.kind == Nodes::Kind::leaf && text.node->maker->kind == ExprKind::step && text.node->is_single)
        return text;
    const ExprBuilder make(module_, *node.maker);
    Expr* is_not_empty = make.make(ExprKind::general_compare,
                                   {string_of(node), make.literal(Atomic::string(""))}, Comparison::ne);
    return Nodes::branch(
        is_not_empty, Nodes::leaf(add({make.make(ExprKind::text, {string_of(node)}), &node, node.origin})));
}

// N//step: each child that matches, and then what matches in it.
std::optional<Nodes> Composer::select_deep(const Unbuilt& node, const Expr& step) {
    check_stack();
    const Step& detail = step.as<Step>();
    const Nodes content = children(node);
    std::optional<Nodes> own = select_children(node, content, detail);
    const auto with_predicates = [&](Nodes nodes) {
        for (const Expr* predicate : std::span(step.operands).subspan(1))
            nodes = filter(std::move(nodes), *predicate);
        return nodes;
    };
    bool is_known = own.has_value();
    const auto below = [&](const Nodes& end) {
        if ((content_of(*end.node).kinds & Content::elements) == 0)
            return Nodes{};
        std::optional<Nodes> found =
            end.node->is_copy ? step_in_copy(*end.node, step, true) : select_deep(*end.node, step);
        is_known &= found && (!end.node->is_copy || content_of(*end.node).kinds != Content::anything);
        return found.value_or(Nodes{});
    };
    const Nodes deeper = is_known ? content.map(below) : Nodes{};
    if (!is_known)
        return std::nullopt;
    if (own->is_empty() || deeper.is_empty() || detail.axis == Axis::attribute)
        return Nodes::inside(node, Nodes::list({with_predicates(std::move(*own)), deeper}));
    if (has_positional(step) || may_match_text(detail.test))
        return std::nullopt;
    return Nodes::inside(node, content.map([&](const Nodes& end) {
        std::vector<Expr*> clauses;
        const Nodes child = end.node->is_single ? end : Nodes::leaf(each(*end.node, clauses));
        const bool is_node = content_of(*end.node).kinds != Content::atomics;
        Nodes itself =
            is_node ? with_predicates(matching(*child.node, detail.test).value_or(Nodes{})) : Nodes{};
        return Nodes::loop(std::move(clauses), Nodes::list({std::move(itself), below(child)}));
    }));
}

// Each ancestor once, where it is entered, if anything in it is there to lead up to it.
Nodes Composer::step_up(const Nodes& nodes, const Step& step, std::vector<const Unbuilt*>& around) {
    check_stack();
    const auto match = [&](const Unbuilt& node) {
        std::optional<Nodes> result = matching(node, step.test);
        if (!result)
            throw GiveUp(node.origin);
        return std::move(*result);
    };
    if (nodes.kind == Nodes::Kind::leaf) {
        for (const Unbuilt* node = nodes.node; node; node = node->parent) {
            if (node->has_lost_parent ||
                (node->parent && std::find(around.begin(), around.end(), node->parent) == around.end()))
                throw GiveUp(node->origin);
        }

        return step.axis == Axis::ancestor_or_self ? match(*nodes.node) : Nodes{};
    }
    if (nodes.kind == Nodes::Kind::inside)
        around.push_back(nodes.node);
    Nodes result = nodes;
    for (Nodes& part : result.parts)
        part = step_up(part, step, around);
    result = result.map([](const Nodes& end) { return end; });
    if (nodes.kind != Nodes::Kind::inside)
        return result;

    around.pop_back();
    const Nodes reasons = nodes.parts[0].map([&](const Nodes& end) {
        return step.axis != Axis::parent || end.node->parent == nodes.node ? end : Nodes{};
    });
    Nodes self = reasons.is_empty() ? Nodes{} : match(*nodes.node);
    if (Expr* condition = self.is_empty() ? nullptr : is_there(reasons))
        self = Nodes::branch(condition, std::move(self));
    return Nodes::list({std::move(self), std::move(result)});
}

}  // namespace xq
