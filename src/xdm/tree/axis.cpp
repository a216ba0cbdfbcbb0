#include "xdm/tree/axis.h"

#include <algorithm>
#include <iterator>

#include "xdm/host.h"
#include "xdm/item.h"
#include "xdm/tree/name_index.h"

namespace xq {
namespace {

constexpr std::uint32_t no_node = Tree::no_node;

constexpr std::string_view axis_names[] = {
    "child",
    "descendant",
    "attribute",
    "self",
    "descendant-or-self",
    "following-sibling",
    "following",
    "parent",
    "ancestor",
    "preceding-sibling",
    "preceding",
    "ancestor-or-self",
};

bool has_type(const Tree& tree, std::uint32_t index, const NodeTest& test) {
    if (tree.is_nilled(index) && !test.nillable)
        return false;
    const std::string_view type = test.type.local();
    if (type == "anyType")
        return true;
    const std::optional<AtomicType> simple_type =
        tree.kind(index) == NodeKind::attribute ? AtomicType::untyped_atomic : tree.column_type(index);
    if (!simple_type)
        return type == "untyped" && tree.is_untyped(index);
    const std::optional<AtomicType> wanted = find_atomic_type(type);
    return wanted ? derives_from(*simple_type, *wanted) : type == "anySimpleType";
}

// The element of a document that has exactly one, and no text beside it.
std::uint32_t document_element(const Tree& tree) {
    std::uint32_t element = no_node;
    for (std::uint32_t child = 1; child < tree.size(); child = tree.end(child)) {
        const NodeKind kind = tree.kind(child);
        if (kind == NodeKind::text || (kind == NodeKind::element && element != no_node))
            return no_node;
        if (kind == NodeKind::element)
            element = child;
    }
    return element;
}

std::uint32_t below(std::uint32_t index, std::uint32_t limit) {
    return index < limit ? index : no_node;
}

// The first node from `index` on that is not an attribute.
std::uint32_t skip_attributes(const Tree& tree, std::uint32_t index, std::uint32_t limit) {
    while (index < limit && tree.kind(index) == NodeKind::attribute)
        ++index;
    return below(index, limit);
}

std::uint32_t next_sibling(const Tree& tree, std::uint32_t index) {
    if (index == 0 || tree.kind(index) == NodeKind::attribute)
        return no_node;
    return below(tree.end(index), tree.end(tree.parent(index)));
}

std::uint32_t previous_sibling(const Tree& tree, std::uint32_t index) {
    const std::uint32_t parent = tree.parent(index);
    if (index == 0 || index - 1 == parent)
        return no_node;
    std::uint32_t sibling = index - 1;
    while (tree.parent(sibling) != parent)
        sibling = tree.parent(sibling);
    return tree.kind(sibling) == NodeKind::attribute ? no_node : sibling;
}

// The nearest node before `index` that is neither an attribute nor an ancestor of the origin.
std::uint32_t previous_preceding(const Tree& tree, std::uint32_t index, std::uint32_t origin) {
    while (index-- > 0) {
        if (tree.kind(index) != NodeKind::attribute && tree.end(index) <= origin)
            return index;
    }
    return no_node;
}

void select_descendant_elements(const Node& origin, const NameTest& name, Sequence& out) {
    const Tree& tree = origin.tree();
    if (const auto indexed =
            name.uri && name.local ? NameIndex::descendants(origin, *name.uri, *name.local) : std::nullopt) {
        for (const std::uint32_t index : *indexed) {
            check_interrupts();
            out.push_back(origin.at(index));
        }
        return;
    }
    for (std::uint32_t index = origin.index() + 1, end = tree.end(origin.index()); index < end; ++index) {
        check_interrupts();
        if (tree.kind(index) == NodeKind::element && name.matches(tree.name(index)))
            out.push_back(origin.at(index));
    }
}

}  // namespace

std::string_view axis_name(Axis axis) {
    return axis_names[static_cast<std::size_t>(axis)];
}

std::optional<Axis> find_axis(std::string_view name) {
    const auto* found = std::find(std::begin(axis_names), std::end(axis_names), name);
    if (found == std::end(axis_names))
        return std::nullopt;
    return static_cast<Axis>(found - std::begin(axis_names));
}

bool NodeTest::matches(const Tree& tree, std::uint32_t index) const {
    if (kind && tree.kind(index) != *kind)
        return false;
    if (tests_document_element) {
        index = document_element(tree);
        if (index == no_node)
            return false;
    }
    return name.matches(tree.name(index)) && (!type || has_type(tree, index, *this));
}

AxisCursor::AxisCursor(Node origin, Axis axis, const NodeTest& test)
    : origin_(std::move(origin)), axis_(axis), test_(&test), position_(first()) {}

std::uint32_t AxisCursor::first() const {
    const Tree& tree = origin_.tree();
    const std::uint32_t origin = origin_.index();
    switch (axis_) {
    case Axis::self:
    case Axis::descendant_or_self:
    case Axis::ancestor_or_self:
        return origin;
    case Axis::child:
        return below(tree.first_child(origin), tree.end(origin));
    case Axis::parent:
        return tree.parent(origin);
    case Axis::following:
        return skip_attributes(tree, tree.end(origin), tree.size());
    default:
        return after(origin);
    }
}

std::uint32_t AxisCursor::after(std::uint32_t index) const {
    const Tree& tree = origin_.tree();
    const std::uint32_t origin = origin_.index();
    switch (axis_) {
    case Axis::child:
        return below(tree.end(index), tree.end(origin));
    case Axis::descendant:
    case Axis::descendant_or_self:
        return skip_attributes(tree, index + 1, tree.end(origin));
    case Axis::attribute:
        return index + 1 < tree.end(origin) && tree.kind(index + 1) == NodeKind::attribute ? index + 1
                                                                                           : no_node;
    case Axis::following_sibling:
        return next_sibling(tree, index);
    case Axis::following:
        return skip_attributes(tree, index + 1, tree.size());
    case Axis::ancestor:
    case Axis::ancestor_or_self:
        return tree.parent(index);
    case Axis::preceding_sibling:
        return previous_sibling(tree, index);
    case Axis::preceding:
        return previous_preceding(tree, index, origin);
    default:
        return no_node;
    }
}

std::optional<Node> AxisCursor::next() {
    while (position_ != no_node) {
        check_interrupts();
        const std::uint32_t index = std::exchange(position_, after(position_));
        if (test_->matches(origin_.tree(), index))
            return origin_.at(index);
    }
    return std::nullopt;
}

void select_axis(const Node& origin, Axis axis, const NodeTest& test, Sequence& out) {
    if (axis == Axis::descendant && test.kind == NodeKind::element && !test.type)
        return select_descendant_elements(origin, test.name, out);
    AxisCursor cursor(origin, axis, test);
    if (!is_reverse(axis) || axis == Axis::parent) {
        while (std::optional<Node> node = cursor.next())
            out.push_back(std::move(*node));
        return;
    }
    std::vector<std::uint32_t> found;
    while (const std::optional<Node> node = cursor.next())
        found.push_back(node->index());
    for (auto index = found.rbegin(); index != found.rend(); ++index)
        out.push_back(origin.at(*index));
}

}  // namespace xq
