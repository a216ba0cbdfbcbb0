#include "xdm/deep_equal.h"

#include <algorithm>

#include "xdm/array.h"
#include "xdm/atomic/compare.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/map.h"

namespace xq {
namespace {

// Walks a subtree as a series of starts and ends, without its attributes, comments and processing
// instructions.
class Walk {
public:
    explicit Walk(const Node& root)
        : tree_(root.tree()), open_(root.index()), next_(tree_.first_child(open_)) {}

    // The next element or text node, or no_node at the end of the innermost open node.
    std::uint32_t advance() {
        while (next_ < tree_.end(open_)) {
            check_interrupts();
            const std::uint32_t index = std::exchange(next_, tree_.first_child(next_));
            if (tree_.kind(index) == NodeKind::element)
                return open_ = index;
            if (tree_.kind(index) == NodeKind::text)
                return index;
        }
        open_ = tree_.parent(open_);
        return Tree::no_node;
    }

    void skip_content() { next_ = tree_.end(open_); }

private:
    const Tree& tree_;
    std::uint32_t open_;
    std::uint32_t next_;
};

bool same_attributes(const Node& left, const Node& right, const Collation& collation) {
    const Tree& tree = left.tree();
    const std::uint32_t end = tree.first_child(left.index());
    if (end - left.index() != right.tree().first_child(right.index()) - right.index())
        return false;
    for (std::uint32_t index = left.index() + 1; index < end; ++index) {
        check_interrupts();
        const std::optional<Node> other = right.attribute(tree.name(index).uri(), tree.name(index).local());
        if (!other || !collation.equals(tree.string_value(index), other->string_value()))
            return false;
    }
    return true;
}

// Two columns compare by their typed values. Against any other element, a column is just its text.
bool are_columns(const Node& left, const Node& right) {
    return left.column_type() && right.column_type();
}

// Compares all but the children.
bool shallow_equal(const Node& left, const Node& right, const Collation& collation) {
    if (left.kind() != right.kind() || left.name() != right.name())
        return false;
    switch (left.kind()) {
    case NodeKind::document:
        return true;
    case NodeKind::element:
        return same_attributes(left, right, collation) &&
               (!are_columns(left, right) ||
                same_value(*left.typed_value(), *right.typed_value(), collation));
    case NodeKind::namespace_node:
        return left.string_value() == right.string_value();
    default:
        return collation.equals(left.string_value(), right.string_value());
    }
}

bool nodes_equal(const Node& left, const Node& right, const Collation& collation) {
    if (!shallow_equal(left, right, collation))
        return false;
    if (are_columns(left, right))
        return true;
    Walk left_walk(left);
    Walk right_walk(right);
    for (std::size_t depth = 1; depth > 0;) {
        const std::uint32_t left_index = left_walk.advance();
        const std::uint32_t right_index = right_walk.advance();
        if (left_index == Tree::no_node || right_index == Tree::no_node) {
            if (left_index != right_index)
                return false;
            --depth;
            continue;
        }
        const Node left_node = left.at(left_index);
        const Node right_node = right.at(right_index);
        if (!shallow_equal(left_node, right_node, collation))
            return false;
        if (left_node.kind() == NodeKind::element)
            ++depth;
        if (are_columns(left_node, right_node)) {
            left_walk.skip_content();
            right_walk.skip_content();
        }
    }
    return true;
}

bool maps_equal(const Map& left, const Map& right, const Collation& collation) {
    if (left.size() != right.size())
        return false;
    const std::vector<const Map::Entry*> entries = left.entries();
    return std::all_of(entries.begin(), entries.end(), [&](const Map::Entry* entry) {
        const Sequence* other = right.find(entry->key);
        return other && deep_equal(entry->value, *other, collation);
    });
}

bool arrays_equal(const Array& left, const Array& right, const Collation& collation) {
    return std::equal(
        left.members().begin(), left.members().end(), right.members().begin(), right.members().end(),
        [&](const Sequence& one, const Sequence& other) { return deep_equal(one, other, collation); });
}

bool is_callable(const Item& item) {
    return item.is_function() && item.function().kind() == FunctionItem::Kind::callable;
}

bool items_equal(const Item& left, const Item& right, const Collation& collation) {
    check_interrupts();
    if (is_callable(left) || is_callable(right))
        throw Error("FOTY0015", "functions cannot be compared");
    if (left.is_atomic())
        return right.is_atomic() && same_value(left.atomic(), right.atomic(), collation);
    if (left.is_node())
        return right.is_node() && nodes_equal(left.node(), right.node(), collation);
    if (left.is_map())
        return right.is_map() && maps_equal(left.map(), right.map(), collation);
    return right.is_array() && arrays_equal(left.array(), right.array(), collation);
}

}  // namespace

bool deep_equal(const Sequence& left, const Sequence& right, const Collation& collation) {
    check_stack();
    return left.size() == right.size() &&
           std::equal(left.begin(), left.end(), right.begin(),
                      [&](const Item& one, const Item& other) { return items_equal(one, other, collation); });
}

}  // namespace xq
