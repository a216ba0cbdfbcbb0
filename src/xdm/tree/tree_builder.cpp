#include "xdm/tree/tree_builder.h"

#include <fmt/core.h>

#include <stdexcept>
#include <unordered_set>

#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

// Trees count their nodes and bytes in 32 bits.
void require_room(std::size_t used, std::size_t more) {
    if (used + more >= Tree::no_node)
        throw LimitExceeded("node tree is too large",
                            "One tree holds under 4 GB of text and 4 billion nodes. Return it in parts.");
}

void append_characters(std::string& buffer, std::string_view characters) {
    require_room(buffer.size(), characters.size());
    buffer.append(characters);
}

void require_distinct_attributes(const Tree& tree, std::uint32_t element, std::uint32_t attributes_end) {
    const auto refuse = [&](const QName& name) {
        throw Error("XQDY0025", fmt::format(R"(element "{}" has more than one attribute "{}")",
                                            tree.name(element).lexical(), name.lexical()));
    };
    constexpr std::uint32_t few = 32;
    if (attributes_end - element > few) {
        std::unordered_set<QName, QNameHash> seen;
        for (std::uint32_t index = element + 1; index < attributes_end; ++index) {
            if (!seen.insert(tree.name(index)).second)
                refuse(tree.name(index));
        }
        return;
    }
    for (std::uint32_t index = element + 2; index < attributes_end; ++index) {
        for (std::uint32_t earlier = element + 1; earlier < index; ++earlier) {
            if (tree.name(earlier) == tree.name(index))
                refuse(tree.name(index));
        }
    }
}

}  // namespace

TreeBuilder::TreeBuilder() : tree_(make_ref<Tree>()) {}

Tree::Record& TreeBuilder::append(NodeKind kind, QName name) {
    check_interrupts();
    const std::uint32_t index = next_index();
    if (index > 0 && open_ == Tree::no_node)
        throw std::logic_error("a node tree was given a second root");
    require_room(index, 1);
    // Spares the tree of a row its first reallocations.
    constexpr std::size_t small_tree = 12;
    if (index == 0 && kind == NodeKind::element)
        tree_->records_.reserve(small_tree);
    return tree_->records_.emplace_back(Record{.name = std::move(name),
                                               .parent = open_,
                                               .end = index + 1,
                                               .text = tree_->text_before(index),
                                               .value = tree_->values_before(index),
                                               .kind = kind});
}

Tree::Record& TreeBuilder::append_leaf(NodeKind kind, QName name, std::string_view value) {
    Record& record = append(kind, std::move(name));
    append_characters(tree_->values_, value);
    return record;
}

void TreeBuilder::start_document() {
    if (open_ != Tree::no_node)
        throw std::logic_error("a document node was started inside another node");
    append(NodeKind::document, {});
    open_ = 0;
}

void TreeBuilder::start_element(QName name, bool inherit_namespaces) {
    close_start_tag();
    const std::uint32_t scope = inherit_namespaces ? open_scope() : 0;
    append(NodeKind::element, std::move(name)).scope = scope;
    open_ = next_index() - 1;
    in_start_tag_ = true;
}

void TreeBuilder::start_element_in_scope(QName name, std::uint32_t scope) {
    const bool uses_default = name.prefix().empty();
    start_element(std::move(name));
    Record& element = open_record();
    if (const std::uint32_t parent_scope = std::exchange(element.scope, scope);
        parent_scope != scope && !uses_default)
        offer_namespace("", tree_->resolve(parent_scope, ""));
}

void TreeBuilder::close_start_tag() {
    if (!in_start_tag_)
        return;
    in_start_tag_ = false;
    require_distinct_attributes(*tree_, open_, next_index());
    fix_namespaces(open_, next_index());
}

void TreeBuilder::end() {
    close_start_tag();
    open_record().end = next_index();
    open_ = open_record().parent;
}

void TreeBuilder::set_column_type(AtomicType type) {
    if (tree_->is_nilled(open_))
        return;
    open_record().annotation = Tree::Annotation::column;
    open_record().column_type = type;
}

void TreeBuilder::set_nilled() {
    open_record().annotation = Tree::Annotation::nilled;
}

void TreeBuilder::set_any_type() {
    open_record().annotation = Tree::Annotation::any_type;
}

void TreeBuilder::require_start_tag(NodeKind kind) const {
    if (in_start_tag_)
        return;
    const std::string_view what = kind == NodeKind::attribute ? "attribute" : "namespace";
    if (tree_->kind(open_) == NodeKind::document)
        throw Error("XPTY0004", fmt::format("a document node cannot hold {} nodes", what));
    throw Error("XQTY0024", fmt::format(R"({} node follows other content of element "{}")", what,
                                        tree_->name(open_).lexical()))
        .with_hint("Put attributes first, or use data() or string() to get an attribute's value.");
}

void TreeBuilder::add_namespace(std::string_view prefix, std::string_view uri) {
    if (open_ == Tree::no_node) {
        append_leaf(NodeKind::namespace_node, prefix.empty() ? QName() : QName(prefix), uri);
        return;
    }
    require_start_tag(NodeKind::namespace_node);
    declare_namespace(prefix, uri);
}

void TreeBuilder::add_attribute(QName name, std::string_view value, IdRole role) {
    if (open_ != Tree::no_node)
        require_start_tag(NodeKind::attribute);
    if (name.uri() == xml_namespace && name.local() == "id")
        role = IdRole::id;
    append_leaf(NodeKind::attribute, std::move(name), value).id_role = role;
}

void TreeBuilder::add_text(std::string_view text) {
    if (text.empty() && next_index() > 0)
        return;
    close_start_tag();
    const auto& records = tree_->records_;
    if (records.empty() || records.back().kind != NodeKind::text || records.back().parent != open_)
        append(NodeKind::text, {});
    append_characters(tree_->text_, text);
}

void TreeBuilder::add_comment(std::string_view text) {
    close_start_tag();
    append_leaf(NodeKind::comment, {}, text);
}

void TreeBuilder::add_processing_instruction(std::string_view target, std::string_view text) {
    close_start_tag();
    append_leaf(NodeKind::processing_instruction, QName(target), text);
}

void TreeBuilder::copy(const Node& node, CopyMode mode) {
    const Tree& source = node.tree();
    if (node.kind() != NodeKind::document) {
        copy_node(source, node.index(), mode);
        return;
    }
    const bool is_root = next_index() == 0;
    if (is_root)
        start_document();
    for (std::uint32_t child = 1; child < source.size(); child = source.end(child))
        copy_node(source, child, mode);
    if (is_root)
        end();
}

void TreeBuilder::copy_node(const Tree& source, std::uint32_t index, CopyMode mode) {
    const std::string_view value = source.string_value(index);
    switch (source.kind(index)) {
    case NodeKind::element:
        return copy_element(source, index, mode);
    case NodeKind::attribute:
        return add_attribute(source.name(index), value,
                             mode.preserve_types ? source.id_role(index) : IdRole::none);
    case NodeKind::namespace_node:
        return add_namespace(source.name(index).local(), value);
    case NodeKind::comment:
        return add_comment(value);
    case NodeKind::processing_instruction:
        return add_processing_instruction(source.name(index).local(), value);
    default:
        return add_text(value);
    }
}

// A subtree is one run in each array, so the copy only shifts offsets. The shifts wrap around when negative.
void TreeBuilder::copy_element(const Tree& source, std::uint32_t root, CopyMode mode) {
    close_start_tag();
    Tree& tree = *tree_;
    const Record& first = source.records_[root];
    const std::uint32_t copy = next_index();
    const std::uint32_t index_shift = copy - root;
    const std::uint32_t text_shift = tree.text_before(copy) - first.text;
    const std::uint32_t value_shift = tree.values_before(copy) - first.value;

    require_room(copy, first.end - root);
    append_characters(tree.text_, source.string_value(root));
    append_characters(tree.values_,
                      {source.values_.data() + first.value, source.values_before(first.end) - first.value});
    for (std::uint32_t index = root; index < first.end; ++index) {
        check_interrupts();
        Record& record = tree.records_.emplace_back(source.records_[index]);
        record.parent += index_shift;
        record.end += index_shift;
        record.text += text_shift;
        record.value += value_shift;
        if (!mode.preserve_types) {
            record.annotation = Tree::Annotation::untyped;
            if (record.name.uri() != xml_namespace)
                record.id_role = IdRole::none;
        }
    }
    tree.records_[copy].parent = open_;
    if (!source.bindings_.empty() || open_scope() != 0)
        copy_namespaces(source, root, copy, mode);
}

Node TreeBuilder::finish(Ref<const TreeOrigin> origin) {
    if (next_index() == 0)
        throw std::logic_error("a node tree was finished without a root");
    while (open_ != Tree::no_node)
        end();
    tree_->serial_ = origin ? origin->document() : next_tree_serial();
    tree_->origin_ = std::move(origin);
    return {std::exchange(tree_, {}), 0};
}

}  // namespace xq
