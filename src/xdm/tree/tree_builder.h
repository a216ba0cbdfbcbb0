// Builds a tree in document order, by the rules of XQuery's constructors.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "xdm/tree/tree.h"

namespace xq {

struct CopyMode {
    bool preserve_namespaces = true;
    bool inherit_namespaces = true;
    bool preserve_types = true;  // false under "declare construction strip"
};

// The first node added is the root, of any kind; all others go inside it. Names are given the namespace
// bindings that they need, and another prefix where theirs is taken.
//
// Raises XQDY0025 (duplicate attribute), XQTY0024 (attribute or namespace after a child), XPTY0004 (either in
// a document) and XQDY0102 (conflicting namespaces). A builder that has thrown is of no further use.
class TreeBuilder {
public:
    TreeBuilder();

    // Spares a tree of about this size its reallocations.
    void reserve(std::size_t nodes, std::size_t text_bytes) {
        tree_->records_.reserve(nodes);
        tree_->text_.reserve(text_bytes);
    }

    void start_document();
    void start_element(QName name, bool inherit_namespaces = true);
    // A child that inherits no prefix but those of an earlier namespace_scope(). It does inherit the default
    // namespace, so that it need not be written with xmlns="".
    void start_element_in_scope(QName name, std::uint32_t scope);
    void end();

    // These concern the element just started.
    void set_column_type(AtomicType type);
    void set_nilled();
    void set_any_type();  // xs:anyType, not xs:untyped: an element constructed under "construction preserve"
    // A binding as if inherited: names and add_namespace() override it. Call it before add_namespace().
    void offer_namespace(std::string_view prefix, std::string_view uri);

    // As the root, this makes a namespace node.
    void add_namespace(std::string_view prefix, std::string_view uri);
    void add_attribute(QName name, std::string_view value, IdRole role = IdRole::none);
    // Joins the text before it. Empty text makes no node, except as the root.
    void add_text(std::string_view text);
    void add_comment(std::string_view text);
    void add_processing_instruction(std::string_view target, std::string_view text);
    // A document stands for its children, except as the root.
    void copy(const Node& node, CopyMode mode = {});

    void set_base_uri(std::string_view uri) { tree_->base_uri_ = uri; }
    void set_document_uri(std::string_view uri) { tree_->document_uri_ = uri; }

    // The bindings that the open element has so far.
    std::uint32_t namespace_scope() const { return open_scope(); }
    std::uint32_t next_index() const { return tree_->size(); }
    // Ends whatever is open and returns the root. The builder is spent.
    Node finish(Ref<const TreeOrigin> origin = {});

private:
    using Record = Tree::Record;

    Record& open_record() { return tree_->records_[open_]; }
    std::uint32_t open_scope() const { return open_ == Tree::no_node ? 0 : tree_->records_[open_].scope; }
    Record& append(NodeKind kind, QName name);
    Record& append_leaf(NodeKind kind, QName name, std::string_view value);
    void require_start_tag(NodeKind kind) const;
    void close_start_tag();
    void copy_node(const Tree& source, std::uint32_t index, CopyMode mode);
    void copy_element(const Tree& source, std::uint32_t root, CopyMode mode);

    // In tree_builder_namespaces.cpp.
    void bind(std::uint32_t element, const QName& name);
    void declare_namespace(std::string_view prefix, std::string_view uri);
    const QName* find_claim(std::string_view prefix) const;
    void fix_name(std::uint32_t element, std::uint32_t index);
    void fix_namespaces(std::uint32_t element, std::uint32_t attributes_end);
    void copy_bindings(const Tree& source, std::uint32_t original, std::uint32_t element, bool is_top);
    void copy_namespaces(const Tree& source, std::uint32_t root, std::uint32_t copy, CopyMode mode);

    Ref<Tree> tree_;
    std::uint32_t open_ = Tree::no_node;  // the innermost node not yet ended
    bool in_start_tag_ = false;           // open_ is an element without children so far
    std::vector<QName> claims_;           // the prefixes that this start tag has declared or used
};

}  // namespace xq
