// Follows a global path through the ways of a local document, and writes out what is to be done at each end.
#include <algorithm>

#include "mediator/path_substitution.h"
#include "syntax/walk.h"

namespace xq::mediator {
namespace {

// Copies multiply with each "for", and past this many no one would read them.
constexpr std::size_t most_copies = 2000;

bool matches(const NodeTest& test, const Found& found) {
    const GlobalNode* node = found.instance.way->node;
    const NodeKind kind = found.is_text               ? NodeKind::text
                          : !node                     ? NodeKind::document
                          : node->step().is_attribute ? NodeKind::attribute
                                                      : NodeKind::element;
    if (test.type || test.tests_document_element)
        throw NeedsGlobalNodes();
    return !test.kind ||
           (test.kind == kind && (!node || found.is_text || test.name.matches(node->step().name)));
}

bool has_match(const NodeTest& test, const GlobalNode& node) {
    check_stack();
    return (test.kind != NodeKind::element && test.kind != NodeKind::attribute) ||
           test.name.matches(node.step().name) ||
           std::any_of(node.children.begin(), node.children.end(),
                       [&](const GlobalNode& child) { return has_match(test, child); });
}

}  // namespace

// In document order, and each node once.
Code PathSubstitution::each(const Expr& path, const Then& then, std::string_view name) {
    check_stack();
    if (++copies_ > most_copies)
        throw NeedsGlobalNodes();
    switch (path.kind) {
    case ExprKind::context_item:
        return then(*focus_);
    case ExprKind::variable: {
        const Meaning meaning = meanings_.at(&variable_of(path));
        if (meaning.node)
            return then(*meaning.node);
        const Found* const here = std::exchange(focus_, meaning.focus);
        const auto then_here = [&](const Found& found) {
            focus_ = here;
            Code code = then(found);
            focus_ = meaning.focus;
            return code;
        };
        Code code = each(*meaning.path, then_here, name);
        focus_ = here;
        return code;
    }
    case ExprKind::filter:
        return each(
            path[0],
            [&](const Found& found) { return passing(found, std::span(path.operands).subspan(1), then); },
            name);
    case ExprKind::step:
        return each_of_step(path, then, name);
    default:
        return then({navigator_.document()});
    }
}

Code PathSubstitution::each_of_step(const Expr& step, const Then& then, std::string_view name) {
    const Step& detail = step.as<Step>();
    const bool is_deep =
        is_descendant_shorthand(step[0]) && (detail.axis == Axis::child || detail.axis == Axis::attribute);
    const Then if_passing = [&](const Found& found) {
        return passing(found, std::span(step.operands).subspan(1), then);
    };
    // From nodes that lie in one another, the steps would give nodes twice or out of order.
    std::vector<PathView> origins;
    return each(is_deep ? step[0][0] : step[0], [&](const Found& origin) {
        const GlobalNode* node = origin.instance.way->node;
        const PathView own = node ? node->path : PathView();
        if (std::any_of(origins.begin(), origins.end(), [&](PathView other) {
                return other.size() != own.size() && (leads_to(other, own) || leads_to(own, other));
            }))
            throw NeedsGlobalNodes();
        origins.push_back(own);
        if (!is_deep)
            return along(origin, detail.axis, detail.test, if_passing, name);
        NodeTest test = detail.test;
        if (detail.axis == Axis::attribute)
            test.kind = test.kind.value_or(NodeKind::attribute);
        if ((test.kind == NodeKind::attribute) != (detail.axis == Axis::attribute))
            return Code();
        return below(origin, true, test, if_passing, name);
    });
}

Code PathSubstitution::along(const Found& origin, Axis axis, const NodeTest& test, const Then& then,
                             std::string_view name) {
    const auto itself = [&] { return matches(test, origin) ? then(origin) : Code(); };
    const auto inside = [&](bool is_deep) {
        return test.kind == NodeKind::attribute ? Code() : below(origin, is_deep, test, then, name);
    };
    switch (axis) {
    case Axis::self:
        return itself();
    case Axis::child:
        return inside(false);
    case Axis::descendant:
        return inside(true);
    case Axis::descendant_or_self:
        return Code::list({itself(), inside(true)});
    case Axis::attribute:
        if (test.kind.value_or(NodeKind::attribute) != NodeKind::attribute)
            return {};
        return below(origin, false, {NodeKind::attribute, test.name, test.type}, then, name);
    default:
        throw NeedsGlobalNodes();
    }
}

// Attributes are found only by a test for attributes.
Code PathSubstitution::below(const Found& origin, bool is_deep, const NodeTest& test, const Then& then,
                             std::string_view name) {
    check_stack();
    const Instance& parent = origin.instance;
    if (origin.is_text || parent.way->is_attribute())
        return {};
    const auto if_matching = [&](const Found& found) { return matches(test, found) ? then(found) : Code(); };
    std::vector<Code> parts;
    if (test.kind == NodeKind::attribute && parent.way->node) {
        for (const GlobalNode& child : parent.way->node->children) {
            if (child.step().is_attribute && has_match(test, child))
                parts.push_back(navigator_.each(parent, child,
                                                [&](const Instance& found) { return if_matching({found}); }));
        }
    }
    if (test.kind.value_or(NodeKind::text) == NodeKind::text) {
        parts.push_back(navigator_.each_text(parent, [&](const Value& value) {
            if (parent.way->kind == Way::Kind::root)
                throw NeedsGlobalNodes();
            return only_if(call("string", {value.code}),
                           if_matching({{parent.way, parent.anchor, value}, true}));
        }));
    }
    parts.push_back(navigator_.each_element(parent, [&](const Instance& holder, const GlobalNode& child) {
        const bool is_wanted = test.kind != NodeKind::attribute && test.name.matches(child.step().name);
        if (!is_wanted && !(is_deep && has_match(test, child)))
            return Code();
        const auto visit = [&](const Instance& found) {
            return Code::list(
                {if_matching({found}), is_deep ? below({found}, true, test, then, name) : Code()});
        };
        return navigator_.each(holder, child, visit, is_wanted ? name : "");
    }));
    return Code::list(std::move(parts));
}

}  // namespace xq::mediator
