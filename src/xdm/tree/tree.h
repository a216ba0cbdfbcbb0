// Immutable node trees, stored flat in document order, and the nodes that point into them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xdm/qname.h"
#include "xdm/ref.h"

namespace xq {

class Atomic;
class Node;
enum class AtomicType : std::uint8_t;

enum class NodeKind : std::uint8_t {
    document,
    element,
    attribute,
    text,
    comment,
    processing_instruction,
    namespace_node,  // only ever a root: XQuery has no namespace axis
};

// As in a kind test: "document-node", "processing-instruction".
std::string_view kind_name(NodeKind kind);

// What fn:id and fn:idref make of an attribute.
enum class IdRole : std::uint8_t { none, id, idrefs };

// Several trees may each hold some rows of one table. Those whose origins have the same document() are parts
// of one document.
class TreeOrigin : public Counted {
public:
    virtual std::uint64_t document() const = 0;  // a number from next_tree_serial()
    // Document order; zero when the two are the same node.
    virtual int compare(std::uint32_t index, const TreeOrigin& other, std::uint32_t other_index) const = 0;
    // With document(), tells the node from all others.
    virtual std::uint64_t label(std::uint32_t index) const { return index; }

    enum class Reach : std::uint8_t { parent, document };
    // Where the tree is a part cut out of a document, the same node in a tree that reaches that far.
    virtual Node surround(const Node& node, Reach reach) const;
};

std::uint64_t next_tree_serial();

// Index 0 is the root, of any kind. An element is followed by its attributes, then by its descendants.
class Tree : public Counted {
public:
    static constexpr std::uint32_t no_node = UINT32_MAX;

    std::uint32_t size() const { return static_cast<std::uint32_t>(records_.size()); }
    NodeKind kind(std::uint32_t index) const { return records_[index].kind; }
    // A processing instruction's target and a namespace node's prefix are local names.
    const QName& name(std::uint32_t index) const { return records_[index].name; }
    std::uint32_t parent(std::uint32_t index) const { return records_[index].parent; }
    // One past the last descendant: the next sibling, if there is one.
    std::uint32_t end(std::uint32_t index) const { return records_[index].end; }
    // Equals end() when there are no children.
    std::uint32_t first_child(std::uint32_t index) const {
        const std::uint32_t limit = end(index);
        do
            ++index;
        while (index < limit && kind(index) == NodeKind::attribute);
        return index;
    }
    // In constant time, for elements too.
    std::string_view string_value(std::uint32_t index) const {
        const Record& record = records_[index];
        if (record.kind == NodeKind::element || record.kind == NodeKind::text ||
            record.kind == NodeKind::document)
            return {text_.data() + record.text, text_before(record.end) - record.text};
        return {values_.data() + record.value, values_before(record.end) - record.value};
    }

    std::optional<AtomicType> column_type(std::uint32_t index) const {
        const Record& record = records_[index];
        return record.annotation == Annotation::column ? std::optional(record.column_type) : std::nullopt;
    }
    bool is_untyped(std::uint32_t index) const { return records_[index].annotation == Annotation::untyped; }
    bool is_nilled(std::uint32_t index) const { return records_[index].annotation == Annotation::nilled; }
    IdRole id_role(std::uint32_t index) const { return records_[index].id_role; }

    // The URI that the prefix has at an element, or the empty string.
    std::string_view find_namespace(std::uint32_t index, std::string_view prefix) const {
        return resolve(records_[index].scope, prefix);
    }
    // Each prefix once, outermost first, without "xml" and without undeclarations.
    NamespaceBindings in_scope_namespaces(std::uint32_t index) const;
    // Whether an element is known to have exactly the in-scope namespaces of another.
    bool shares_namespaces(std::uint32_t index, std::uint32_t other) const {
        return records_[index].scope == records_[other].scope;
    }

    std::string_view base_uri() const { return base_uri_; }  // of the root, before any xml:base
    std::string_view document_uri() const { return document_uri_; }
    const TreeOrigin* origin() const { return origin_.get(); }
    // Orders trees; the parts of one document share it.
    std::uint64_t serial() const { return serial_; }

private:
    friend class NameIndex;
    friend class TreeBuilder;

    enum class Annotation : std::uint8_t { untyped, any_type, column, nilled };

    struct Record {
        QName name;
        std::uint32_t parent = no_node;
        std::uint32_t end = 0;
        std::uint32_t text = 0;   // how much of text_ precedes the node
        std::uint32_t value = 0;  // how much of values_ precedes the node
        std::uint32_t scope = 0;  // an element's innermost binding, counted from 1
        NodeKind kind = NodeKind::document;
        Annotation annotation = Annotation::untyped;
        AtomicType column_type{};
        IdRole id_role = IdRole::none;
    };

    // A link in a chain of namespace bindings, which elements share with their ancestors.
    struct Binding {
        QName name;  // only its prefix and URI count, so an element's own name can serve
        std::uint32_t outer = 0;
    };

    std::string_view resolve(std::uint32_t scope, std::string_view prefix) const;
    std::uint32_t text_before(std::uint32_t index) const {
        return index < size() ? records_[index].text : static_cast<std::uint32_t>(text_.size());
    }
    std::uint32_t values_before(std::uint32_t index) const {
        return index < size() ? records_[index].value : static_cast<std::uint32_t>(values_.size());
    }

    std::vector<Record> records_;
    std::string text_;    // of text nodes alone, so that an element's string value is one run of it
    std::string values_;  // of the other leaves
    std::vector<Binding> bindings_;
    std::string base_uri_;
    std::string document_uri_;
    Ref<const TreeOrigin> origin_;
    std::uint64_t serial_ = 0;
    mutable Ref<Counted> name_index_;  // made when it pays
};

class Node {
public:
    Node() = default;  // no node
    Node(Ref<const Tree> tree, std::uint32_t index) : tree_(std::move(tree)), index_(index) {}

    explicit operator bool() const { return static_cast<bool>(tree_); }
    const Tree& tree() const { return *tree_; }
    std::uint32_t index() const { return index_; }
    Node at(std::uint32_t index) const { return {tree_, index}; }  // another node of the same tree

    NodeKind kind() const { return tree_->kind(index_); }
    const QName& name() const { return tree_->name(index_); }
    std::string_view string_value() const {
        return tree_->string_value(index_);
    }                                           // lives as long as the tree
    std::optional<Atomic> typed_value() const;  // none when nilled
    std::optional<AtomicType> column_type() const { return tree_->column_type(index_); }
    bool is_nilled() const { return tree_->is_nilled(index_); }
    NamespaceBindings in_scope_namespaces() const { return tree_->in_scope_namespaces(index_); }

    Node root() const { return at(0); }
    std::optional<Node> parent() const {
        return index_ == 0 ? std::nullopt : std::optional(at(tree_->parent(index_)));
    }
    std::optional<Node> attribute(std::string_view uri, std::string_view local) const;

private:
    Ref<const Tree> tree_;
    std::uint32_t index_ = 0;
};

// The same node, in a tree that also holds its parent and siblings, or all of its document.
Node with_parent(const Node& node);
Node with_document(const Node& node);

// Negative when `left` comes first; zero when the two are the same node.
int document_order(const Node& left, const Node& right);

}  // namespace xq
