#include "xdm/tree/tree.h"

#include <algorithm>

#include "xdm/atomic/cast.h"
#include "xdm/host.h"

namespace xq {

std::string_view kind_name(NodeKind kind) {
    constexpr std::string_view names[] = {
        "document-node",          "element",        "attribute", "text", "comment",
        "processing-instruction", "namespace-node",
    };
    return names[static_cast<std::size_t>(kind)];
}

std::uint64_t next_tree_serial() {
    static std::uint64_t serial = 0;
    return ++serial;
}

std::string_view Tree::resolve(std::uint32_t scope, std::string_view prefix) const {
    for (; scope != 0; scope = bindings_[scope - 1].outer) {
        const QName& binding = bindings_[scope - 1].name;
        if (binding.prefix() == prefix)
            return binding.uri();
    }
    return prefix == "xml" ? xml_namespace : "";
}

NamespaceBindings Tree::in_scope_namespaces(std::uint32_t index) const {
    NamespaceBindings found;
    for (std::uint32_t scope = records_[index].scope; scope != 0; scope = bindings_[scope - 1].outer) {
        check_interrupts();
        const QName& binding = bindings_[scope - 1].name;
        const auto hides = [&](const NamespaceBinding& inner) { return inner.prefix == binding.prefix(); };
        if (std::none_of(found.begin(), found.end(), hides))
            found.push_back({std::string(binding.prefix()), std::string(binding.uri())});
    }
    std::erase_if(found, [](const NamespaceBinding& binding) { return binding.uri.empty(); });
    std::reverse(found.begin(), found.end());
    return found;
}

std::optional<Atomic> Node::typed_value() const {
    switch (kind()) {
    case NodeKind::element:
        if (const auto type = column_type())
            return column_value(string_value(), *type);
        if (is_nilled())
            return std::nullopt;
        return Atomic::untyped(string_value());
    case NodeKind::comment:
    case NodeKind::processing_instruction:
    case NodeKind::namespace_node:
        return Atomic::string(string_value());
    default:
        return Atomic::untyped(string_value());
    }
}

std::optional<Node> Node::attribute(std::string_view uri, std::string_view local) const {
    const std::uint32_t end = tree_->first_child(index_);
    for (std::uint32_t index = index_ + 1; index < end; ++index) {
        const QName& name = tree_->name(index);
        if (name.local() == local && name.uri() == uri)
            return at(index);
    }
    return std::nullopt;
}

Node TreeOrigin::surround(const Node& node, Reach /*reach*/) const {
    return node;
}

Node with_parent(const Node& node) {
    const TreeOrigin* origin = node.tree().origin();
    return origin && node.index() == 0 ? origin->surround(node, TreeOrigin::Reach::parent) : node;
}

Node with_document(const Node& node) {
    const TreeOrigin* origin = node.tree().origin();
    return origin ? origin->surround(node, TreeOrigin::Reach::document) : node;
}

int document_order(const Node& left, const Node& right) {
    const Tree& left_tree = left.tree();
    const Tree& right_tree = right.tree();
    if (&left_tree == &right_tree)
        return int{left.index() > right.index()} - int{left.index() < right.index()};
    if (left_tree.serial() != right_tree.serial())
        return left_tree.serial() < right_tree.serial() ? -1 : 1;
    return left_tree.origin()->compare(left.index(), *right_tree.origin(), right.index());
}

}  // namespace xq
