#include "mediator/navigator.h"

#include <fmt/core.h>

#include <algorithm>

#include "xdm/host.h"

namespace xq::mediator {
namespace {

using Anchor = Instance::Anchor;

// Past this, naming what a node may have is easier to read than naming what it may not.
constexpr std::size_t most_negations = 12;

bool has_deep_step(PathView path) {
    return std::any_of(path.begin(), path.end(), [](const PathStep& step) { return step.is_deep; });
}

// The one that shares most of the path, and then one that lies on it.
const Anchor& nearest_anchor(const Anchor& innermost, PathView path) {
    const auto rank = [&](const Anchor& anchor) {
        return std::pair(common_length(anchor.path, path), leads_to(anchor.path, path));
    };
    const Anchor* best = &innermost;
    for (const Anchor* anchor = best; anchor; anchor = anchor->outer.get()) {
        if (rank(*anchor) > rank(*best))
            best = anchor;
    }
    return *best;
}

bool has_sections(const Way& way) {
    return !way.children.empty() && way.children[0].kind == Way::Kind::section;
}

// Whether the global attribute surely has no more than one value.
bool is_single_valued(const Way& parent, const GlobalNode& node) {
    const auto is_own = [&](const Way& way) { return way.node == &node; };
    if (std::count_if(parent.children.begin(), parent.children.end(), is_own) != 1)
        return false;
    const Way& way = *std::find_if(parent.children.begin(), parent.children.end(), is_own);
    const std::size_t distance = way.anchor.size() - parent.anchor.size();
    const std::vector<Conversion>& conversions = way.target->conversions;
    return leads_to(parent.anchor, way.anchor) &&
           (distance == 0 ||
            (distance == 1 && way.anchor.back().is_attribute && !way.anchor.back().is_deep)) &&
           std::all_of(conversions.begin(), conversions.end(), [](const Conversion& conversion) {
               return conversion.kind < Conversion::Kind::xquery || !conversion.result.allows_many();
           });
}

}  // namespace

Instance Navigator::document() const {
    const Code root = Code::plain_path(call("doc", {string_literal(document_)}).text(), Level::primary);
    return {&ways_, std::make_shared<Anchor>(Anchor{{}, root, nullptr})};
}

Code Navigator::each(const Instance& parent, const GlobalNode& node, const Visit& visit) {
    if (!node.step().is_attribute || is_single_valued(*parent.way, node))
        return each_way(parent, node, visit);

    const Way& holder = has_sections(*parent.way) ? parent.way->children[0] : *parent.way;
    const Code values = attribute_values(parent, node);
    if (values.is_empty())
        return {};
    const Way attribute = {Way::Kind::listed, &node, nullptr, holder.anchor};
    return vocabulary_.with_variable(node.step().name.local(), [&](const Code& variable) {
        return Code::loop({Clause::Kind::optional, filter(values, {"1"}), variable.text()},
                          visit({&attribute, parent.anchor, {variable.seal(), Value::Type::other}}));
    });
}

Code Navigator::attribute_values(const Instance& element, const GlobalNode& node) {
    const auto value_of = [](const Instance& attribute) { return attribute.value.code; };
    return in_sections(element, [&](const Instance& holder) { return each_way(holder, node, value_of); });
}

Code Navigator::in_sections(const Instance& parent, const Visit& visit) {
    return has_sections(*parent.way) ? each_way(parent, *parent.way->node, visit) : visit(parent);
}

Code Navigator::each_element(const Instance& parent,
                             const std::function<Code(const Instance&, const GlobalNode&)>& visit) {
    if (parent.way->kind == Way::Kind::document)
        return visit(parent, *parent.way->children[0].node);
    return in_sections(parent, [&](const Instance& holder) {
        std::vector<Code> parts;
        for (const GlobalNode& child : holder.way->node->children) {
            if (!child.step().is_attribute)
                parts.push_back(visit(holder, child));
        }
        return Code::list(std::move(parts));
    });
}

// A node that has children elsewhere takes only text from a local node, not all that lies below it.
Code Navigator::each_text(const Instance& element, const std::function<Code(const Value&)>& visit) {
    return in_sections(element, [&](const Instance& holder) -> Code {
        const Way& way = *holder.way;
        if (!way.holds_value() || way.is_attribute())
            return {};
        const bool is_whole = way.target->kind == Target::Kind::whole && way.target->conversions.empty();
        if (!is_whole || way.node->children.empty() || way.is_text_only || way.anchor.back().is_attribute)
            return visit(holder.value);
        return way.has_elements
                   ? Code()
                   : only_if(filter(holder.anchor->code, call("not", {{"*"}})), visit(holder.value));
    });
}

// Ways of one path share a loop, which keeps their nodes in document order.
Code Navigator::each_way(const Instance& parent, const GlobalNode& node, const Visit& visit) {
    check_stack();
    std::vector<const Way*> ways;
    for (const Way& way : parent.way->children) {
        if (way.node == &node)
            ways.push_back(&way);
    }
    std::vector<Code> parts;
    for (auto first = ways.begin(); first != ways.end();) {
        const Path& anchor = (*first)->anchor;
        const auto end =
            std::stable_partition(first, ways.end(), [&](const Way* way) { return way->anchor == anchor; });
        parts.push_back(each_at(parent, {first, end}, visit));
        first = end;
    }
    return Code::list(std::move(parts));
}

Code Navigator::each_at(const Instance& parent, Ways ways, const Visit& visit) {
    const Path& path = ways[0]->anchor;
    const auto enter_all = [&](const Code& node, bool is_identified) {
        const auto anchor = std::make_shared<const Anchor>(Anchor{path, node, parent.anchor});
        std::vector<Code> parts;
        for (const Way* way : ways) {
            const Code test = is_identified ? Code::truth(true) : identify(*way, *parent.way);
            parts.push_back(only_if(test.is(true) ? test : filter(node, test), enter(*way, anchor, visit)));
        }
        return Code::list(std::move(parts));
    };
    const Anchor& nearest = nearest_anchor(*parent.anchor, path);
    if (std::ranges::equal(nearest.path, path))
        return enter_all(nearest.code, false);

    const bool is_alone = ways.size() == 1;
    const Code nodes = select(nearest, path, is_alone ? identify(*ways[0], *parent.way) : Code::truth(true));
    return vocabulary_.with_variable(path.back().name.local(), [&](const Code& variable) {
        return Code::loop({Clause::Kind::each, nodes, variable.text()}, enter_all(variable, is_alone));
    });
}

Code Navigator::enter(const Way& way, std::shared_ptr<const Anchor> anchor, const Visit& visit) {
    Instance instance = {&way, std::move(anchor)};
    if (way.kind == Way::Kind::implied) {
        std::vector<Code> children;
        for (const GlobalNode& child : way.node->children)
            children.push_back(each_way(instance, child, [](const Instance&) { return Code::truth(true); }));
        return only_if(Code::list(std::move(children)).any(), visit(instance));
    }
    if (!way.target)
        return visit(instance);

    const bool is_untyped = outline_ && !outline_->is_typed(outline_->find(way.anchor));
    Value local = {instance.anchor->code, is_untyped ? Value::Type::untyped_node : Value::Type::node};
    if (way.target->kind == Target::Kind::merge) {
        std::vector<Code> parts;
        for (const Path& part : way.target->parts)
            parts.push_back(select(*instance.anchor, part, Code::truth(true)));
        local = merged(std::move(parts));
    }
    // A part is there only if its fields are. Otherwise a value that is not shown need not be computed.
    if (!way.holds_value() && way.target->kind != Target::Kind::part)
        return visit(instance);
    return convert(local, way.target->conversions, way.node->step().name.local(), vocabulary_,
                   [&](const Value& value) {
                       return visit({&way, instance.anchor, value});
                   });
}

Code Navigator::select(const Anchor& from, PathView path, const Code& predicate) {
    const std::size_t shared = common_length(from.path, path);
    const PathView up = from.path.subspan(shared);
    const PathView down = path.subspan(shared);
    std::string text = from.code.text();
    if (has_deep_step(up)) {
        text += fmt::format("/ancestor::{}[1]", vocabulary_.step(path[shared - 1]));
    } else {
        for (std::size_t count = 0; count < up.size(); ++count)
            text += "/..";
    }
    text += steps(down);
    if (!predicate.is(true))
        text = filter({text}, predicate).text();
    return up.empty() && !has_deep_step(down) ? Code::plain_path(text) : Code(text, Level::path);
}

std::string Navigator::steps(PathView path) {
    std::string text;
    for (const PathStep& step : path)
        text += (step.is_deep ? "//" : "/") + vocabulary_.step(step);
    return text;
}

// The node identification predicate, without what the parent's has settled.
Code Navigator::identify(const Way& way, const Way& parent) {
    Code test = Code::truth(true);
    if (!way.target || way.anchor.back().is_attribute)
        return test;
    const Target& target = *way.target;
    const bool is_same_node = way.anchor == parent.anchor;
    if (target.shape)
        test = has_shape(way.anchor, *target.shape);
    else if (way.is_text_only && !(is_same_node && parent.is_text_only))
        test = has_shape(way.anchor, {});
    else if (way.leaves_text_to_others)
        test = {"*"};

    Code has_part = Code::truth(target.parts.empty());
    for (const Path& part : target.parts) {
        const PathView below = PathView(part).subspan(way.anchor.size());
        const bool is_sure = way.shape && below.size() == 1 && !below[0].is_attribute && !below[0].is_deep &&
                             way.shape->allows(below[0]);
        const std::string text = below[0].is_deep ? "." + steps(below) : steps(below).substr(1);
        has_part = either(has_part, is_sure ? Code::truth(true) : Code(text, Level::path));
    }
    return both(test, has_part);
}

Code Navigator::has_shape(const Path& path, const NodeShape& shape) {
    check_stack();
    Code test = Code::truth(true);
    Code is_listed = Code::truth(false);
    for (const auto& [step, inside] : shape.members) {
        Path below = path;
        below.push_back(step);
        Code member = {vocabulary_.step(step)};
        if (inside.has_elements()) {
            member = filter(member, has_shape(below, inside));
        } else {
            for (const NodeShape::Member& attribute : inside.members)
                member = filter(member, {vocabulary_.step(attribute.step)});
        }
        test = both(test, member);
        if (!step.is_attribute)
            is_listed = either(is_listed, {"self::" + vocabulary_.step(step)});
    }
    if (outline_ && shape.has_elements()) {
        const Outline::Places places = outline_->find(path);
        std::vector<PathStep> others = outline_->children(places);
        std::erase_if(others, [&](const PathStep& child) { return shape.allows(child); });
        if (!outline_->is_open(places) && others.size() <= most_negations) {
            for (const PathStep& other : others)
                test = both(test, negation({vocabulary_.step(other)}));
            return test;
        }
    }
    return both(test, negation(filter({"*"}, negation(is_listed))));
}

Code Navigator::local_node(const Instance& instance) const {
    const Code& node = instance.anchor->code;
    const PathView path = instance.anchor->path;
    if (path.empty() && instance.way->kind != Way::Kind::document)
        return {node.text() + "/*", Level::path};
    return !path.empty() && path.back().is_attribute ? Code(node.text() + "/..", Level::path) : node;
}

}  // namespace xq::mediator
