#include "catalog/view_tree.h"

#include <algorithm>
#include <unordered_set>

#include "catalog/source_view.h"
#include "xdm/host.h"

namespace xq {
namespace {

using ViewNodes = std::vector<const ViewNode*>;

void link(ViewNode& parent, ViewNode& child) {
    parent.children.push_back(&child);
    child.parents.push_back(&parent);
}

ViewNodes children(const ViewNode& node) {
    ViewNodes found = node.children;
    std::erase_if(found, [](const ViewNode* child) {
        return child->kind == NodeKind::attribute || child->is_only_attributes;
    });
    return found;
}

ViewNodes attributes(const ViewNode& node) {
    ViewNodes found = node.children;
    std::erase_if(
        found, [&](const ViewNode* child) { return child->kind != NodeKind::attribute && !child->is_open; });
    return found;
}

ViewNodes parents(const ViewNode& node) {
    return node.parents;
}

ViewNodes closure(const ViewNodes& start, ViewNodes (*neighbours)(const ViewNode&)) {
    ViewNodes found = start;
    std::unordered_set<const ViewNode*> seen(start.begin(), start.end());
    for (std::size_t index = 0; index < found.size(); ++index) {
        check_interrupts();
        for (const ViewNode* next : neighbours(*found[index])) {
            if (seen.insert(next).second)
                found.push_back(next);
        }
    }
    return found;
}

ViewNodes siblings(const ViewNode& node) {
    ViewNodes found;
    for (const ViewNode* parent : node.parents) {
        for (const ViewNode* child : children(*parent)) {
            if (std::find(found.begin(), found.end(), child) == found.end())
                found.push_back(child);
        }
    }
    return found;
}

}  // namespace

bool ViewNode::may_match(const NodeTest& test) const {
    if (is_open && !open_namespace.empty() && test.kind == NodeKind::element)
        return !test.name.uri || *test.name.uri == open_namespace;
    const auto is_wanted = [&](const QName& other) { return test.name.matches(other); };
    if (markup && test.kind == NodeKind::element)
        return markup->has_any_element || std::ranges::any_of(markup->elements, is_wanted);
    if (markup && test.kind == NodeKind::attribute)
        return markup->has_any_attribute || std::ranges::any_of(markup->attributes, is_wanted);
    if (is_open)
        return test.kind != NodeKind::document;
    if (test.kind && *test.kind != kind)
        return false;
    return test.tests_document_element || test.name.matches(name);
}

ViewTree::ViewTree(const Table& table) {
    ViewNode& tuple =
        add(add(add_document(), NodeKind::element, table.name), NodeKind::element, tuple_name());
    tuple.is_repeated = true;
    for (const Column& column : table.columns) {
        ViewNode& element = add(tuple, NodeKind::element, column.name);
        element.column = &column;
        if (const Grammar* grammar = record_grammar_of(table, column))
            add_records(element, *grammar);
        else
            add_content(element, *column.type);
    }
}

ViewTree::ViewTree(const Collection& collection) {
    stored_[collection.documents().top] = &add_document();
    for (const StoredPath& path : collection.paths) {
        if (path.is_entry())
            continue;
        ViewNode*& node = stored_[&path];
        if (!node)
            node = &nodes_.emplace_back(ViewNode{this, path.kind, path.name});
        node->stored = &path;
        node->is_repeated = path.is_top();
    }
    for (const StoredPath& path : collection.paths) {
        check_interrupts();
        if (!path.is_entry() && path.kind != NodeKind::attribute)
            add_stored_content(*stored_[&path]);
    }
}

// What has no column or table is open content.
void ViewTree::add_stored_content(ViewNode& element) {
    const StoredPath& path = *element.stored;
    for (const StoredPath* child : path.children)
        link(element, *stored_[&child->content()]);
    if (path.has_one_text_node())
        add(element, NodeKind::text).stored = &path;
    if (!path.has_one_text_node() || path.markup.has_attributes()) {
        ViewNode& rest = add_open_content(element);
        rest.markup = &path.markup;
        rest.is_only_attributes = path.has_one_text_node();
    }
}

ViewTree::ViewTree(const Grammar& grammar) {
    ViewNode& document = add_document();
    add_records(document, grammar);
    if (grammar.roots.empty())
        add_open_content(document);
}

ViewNode& ViewTree::add_document() {
    return nodes_.emplace_back(ViewNode{this, NodeKind::document});
}

ViewNode& ViewTree::add(ViewNode& parent, NodeKind kind, QName name) {
    ViewNode& node = nodes_.emplace_back();
    node.tree = this;
    node.kind = kind;
    node.name = std::move(name);
    node.column = parent.column;
    link(parent, node);
    return node;
}

void ViewTree::add_content(ViewNode& element, const SqlType& type) {
    check_stack();
    switch (type.kind) {
    case SqlKind::xml:
        add_open_content(element);
        break;
    case SqlKind::array: {
        ViewNode& member = add(element, NodeKind::element, array_element_name());
        member.is_repeated = true;
        link(member, member);
        add(member, NodeKind::attribute, nil_name());
        add_content(member, *type.element);
        break;
    }
    case SqlKind::composite:
        for (const SqlType::Field& field : type.fields)
            add_content(add(element, NodeKind::element, field.name), *field.type);
        break;
    default:
        add(element, NodeKind::text);
    }
}

ViewNode& ViewTree::add_open_content(ViewNode& element, std::string_view uri) {
    ViewNode& content = add(element, NodeKind::element);
    content.is_open = true;
    content.open_namespace = uri;
    content.is_repeated = true;
    link(content, content);
    return content;
}

// The elements of one name and type share a node, since a grammar may be recursive.
void ViewTree::add_records(ViewNode& top, const Grammar& grammar) {
    std::map<std::tuple<std::string_view, std::string_view, std::size_t, bool>, ViewNode*> known;
    std::vector<std::pair<ViewNode*, const Grammar::Type*>> unfilled;
    const auto add_elements = [&](ViewNode& parent, const std::vector<Grammar::Element>& elements) {
        for (const Grammar::Element& element : elements) {
            ViewNode*& node =
                known[{element.name.uri(), element.name.local(), element.type, element.is_repeated}];
            if (node)
                link(parent, *node);
            else
                unfilled.emplace_back(node = &add(parent, NodeKind::element, element.name),
                                      &grammar.types[element.type]);
            node->is_repeated = element.is_repeated;
        }
    };
    std::map<const Grammar::Type*, const ViewNode*> first_of_type;
    add_elements(top, grammar.roots);
    while (!unfilled.empty()) {
        check_interrupts();
        const auto [node, type] = unfilled.back();
        unfilled.pop_back();
        for (const QName& name : type->attributes)
            add(*node, NodeKind::attribute, name);
        add(*node, NodeKind::text);
        add_elements(*node, type->children);
        if (!top.column)
            node->same_content = first_of_type.try_emplace(type, node).first->second;
        if (!type->is_open && !type->has_open_attributes)
            continue;
        ViewNode& rest = add_open_content(*node, type->open_namespace);
        // A source's replies are not validated, so there either kind of openness admits anything.
        if (!top.column) {
            static const StoredPath::Markup only_elements = {.has_any_element = true};
            rest.markup = type->has_open_attributes ? nullptr : &only_elements;
            rest.is_only_attributes = !type->is_open;
        }
    }
}

ViewNode& ConstructedNodes::of(const void* constructor, NodeKind kind, const std::optional<QName>& name) {
    ViewNode*& node = made_by_[constructor];
    if (node)
        return *node;
    node = &nodes_.emplace_back();
    own_[node] = node;
    node->kind = kind;
    node->name = name.value_or(QName());
    node->is_open = !name;
    if (node->is_open) {
        link(*node, *node);
    } else if (kind == NodeKind::element || kind == NodeKind::document) {
        nodes_.emplace_back().kind = NodeKind::text;
        link(*node, nodes_.back());
    }
    return *node;
}

// A constructed node is shared by all that contain it, which lets a recursive function's tree be finite.
bool ConstructedNodes::add_content(ViewNode& parent, const ViewNode& content) {
    check_stack();
    if (content.kind == NodeKind::document) {
        bool grew = false;
        for (const ViewNode* child : ViewNodes(content.children))
            grew |= add_content(parent, *child);
        return grew;
    }
    if (!added_.emplace(&parent, &content).second)
        return false;
    std::map<const ViewNode*, ViewNode*> copies;
    const auto own = own_.find(&content);
    link(parent, own != own_.end() ? *own->second : copy(content, copies));
    return true;
}

bool ConstructedNodes::add_unknown_content(ViewNode& parent) {
    return add_content(parent, of(&parent, NodeKind::element, std::nullopt));
}

ViewNode& ConstructedNodes::copy(const ViewNode& original, std::map<const ViewNode*, ViewNode*>& copies) {
    check_stack();
    if (const auto known = copies.find(&original); known != copies.end())
        return *known->second;
    ViewNode& node = nodes_.emplace_back(ViewNode{nullptr, original.kind, original.name, original.is_open,
                                                  original.column, original.open_namespace});
    copies[&original] = own_[&node] = &node;
    for (const ViewNode* child : original.children)
        link(node, copy(*child, copies));
    return node;
}

ViewNodes follow(const ViewNode& origin, Axis axis) {
    switch (axis) {
    case Axis::self:
        return {&origin};
    case Axis::child:
        return children(origin);
    case Axis::attribute:
        return attributes(origin);
    case Axis::descendant:
        return closure(children(origin), children);
    case Axis::descendant_or_self:
        return closure({&origin}, children);
    case Axis::parent:
        return origin.parents;
    case Axis::ancestor:
        return closure(origin.parents, parents);
    case Axis::ancestor_or_self:
        return closure({&origin}, parents);
    case Axis::following_sibling:
    case Axis::preceding_sibling:
        return siblings(origin);
    case Axis::following:
    case Axis::preceding:
        break;
    }
    return closure(closure({&origin}, parents), children);
}

ViewNodes follow(const ViewNode& origin, Axis axis, const NodeTest& test) {
    ViewNodes found = follow(origin, axis);
    std::erase_if(found, [&](const ViewNode* node) { return !node->may_match(test); });
    return found;
}

bool may_nest(std::span<const ViewNode* const> nodes) {
    ViewNodes above;
    for (const ViewNode* node : nodes)
        above.insert(above.end(), node->parents.begin(), node->parents.end());
    const std::unordered_set<const ViewNode*> all(nodes.begin(), nodes.end());
    return std::ranges::any_of(closure(above, parents),
                               [&](const ViewNode* node) { return all.contains(node); });
}

const QName& tuple_name() {
    static const QName name("tuple");
    return name;
}

const QName& array_element_name() {
    static const QName name("element");
    return name;
}

}  // namespace xq
