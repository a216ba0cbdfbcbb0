// Axes and node tests.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "xdm/tree/tree.h"

namespace xq {

class Sequence;

enum class Axis : std::uint8_t {
    child,
    descendant,
    attribute,
    self,
    descendant_or_self,
    following_sibling,
    following,
    // The reverse axes.
    parent,
    ancestor,
    preceding_sibling,
    preceding,
    ancestor_or_self,
};

constexpr bool is_reverse(Axis axis) {
    return axis >= Axis::parent;
}

std::string_view axis_name(Axis axis);  // "descendant-or-self"
std::optional<Axis> find_axis(std::string_view name);

// An absent part is a wildcard.
struct NameTest {
    std::optional<std::string> uri;
    std::optional<std::string> local;

    bool matches(const QName& name) const {
        return (!local || name.local() == *local) && (!uri || name.uri() == *uri);
    }
    bool operator==(const NameTest&) const = default;
};

// A name test carries its axis's principal node kind.
struct NodeTest {
    std::optional<NodeKind> kind;  // absent: node()
    NameTest name;
    QName type;             // the T of element(N, T) or attribute(N, T), if any
    bool nillable = false;  // element(N, T?)
    // document-node(element(...)): kind is document, and the fields above describe its one element.
    bool tests_document_element = false;

    bool matches(const Tree& tree, std::uint32_t index) const;
    bool matches(const Node& node) const { return matches(node.tree(), node.index()); }
    bool operator==(const NodeTest&) const = default;
};

// Yields the matching nodes in the axis's own order: nearest first. The test must outlive it.
class AxisCursor {
public:
    AxisCursor(Node origin, Axis axis, const NodeTest& test);
    std::optional<Node> next();

private:
    std::uint32_t first() const;
    std::uint32_t after(std::uint32_t index) const;

    Node origin_;
    Axis axis_;
    const NodeTest* test_;
    std::uint32_t position_;
};

// Appends the matching nodes in document order, whatever the axis.
void select_axis(const Node& origin, Axis axis, const NodeTest& test, Sequence& out);

}  // namespace xq
