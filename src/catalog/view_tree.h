// View trees: the structure of a document, without its data. One kind of tree describes base views and
// sources, XML views and the mediated documents among them, collections, and what a schema allows.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <unordered_map>
#include <vector>

#include "catalog/collection.h"
#include "catalog/table.h"
#include "schema/grammar.h"
#include "xdm/tree/axis.h"

namespace xq {

class ViewTree;

struct ViewNode {
    const ViewTree* tree = nullptr;  // null for a constructed node
    NodeKind kind = NodeKind::element;
    QName name;
    bool is_open = false;                  // stands for any nodes at all: the content of an xml column
    const Column* column = nullptr;        // the one that it lies in
    std::string_view open_namespace = {};  // if known, of the elements that it stands for
    bool is_repeated = false;              // one parent may have several; not known of a constructed node
    const StoredPath* stored = nullptr;    // whose row or column holds it; of a text node, its element's
    const StoredPath::Markup* markup = nullptr;  // of an open one, the names that it stands for, if known
    bool is_only_attributes = false;             // of an open one
    const ViewNode* same_content = nullptr;      // in the tree of a schema, the first node of the same type
    // Content of unknown depth is its own child and its own parent.
    std::vector<const ViewNode*> parents;
    std::vector<const ViewNode*> children;  // attributes too

    bool may_match(const NodeTest& test) const;
};

class ViewTree {
public:
    explicit ViewTree(const Table& table);  // a document, its root element, the tuple, and the columns
    explicit ViewTree(const Collection& collection);
    explicit ViewTree(const Grammar& grammar);
    ViewTree(const ViewTree&) = delete;
    ViewTree& operator=(const ViewTree&) = delete;

    const ViewNode& document() const { return nodes_[0]; }
    // These two are for a relation.
    const ViewNode& root() const { return nodes_[1]; }
    const ViewNode& tuple() const { return nodes_[2]; }
    const ViewNode& node_of(const StoredPath& path) const { return *stored_.at(&path.content()); }

private:
    ViewNode& add_document();
    ViewNode& add(ViewNode& parent, NodeKind kind, QName name = {});
    void add_content(ViewNode& element, const SqlType& type);
    ViewNode& add_open_content(ViewNode& element, std::string_view uri = {});
    void add_stored_content(ViewNode& element);
    void add_records(ViewNode& top, const Grammar& grammar);

    std::deque<ViewNode> nodes_;
    std::unordered_map<const StoredPath*, ViewNode*> stored_;
};

// The view trees of XML views: the nodes that constructors make, as far as their content is known so far.
class ConstructedNodes {
public:
    ViewNode& of(const void* constructor, NodeKind kind,
                 const std::optional<QName>& name);  // open without a name
    // These two are true if the tree grew.
    bool add_content(ViewNode& parent, const ViewNode& content);
    bool add_unknown_content(ViewNode& parent);

private:
    ViewNode& copy(const ViewNode& original, std::map<const ViewNode*, ViewNode*>& copies);

    std::deque<ViewNode> nodes_;
    std::map<const void*, ViewNode*> made_by_;
    std::map<const ViewNode*, ViewNode*> own_;
    std::set<std::pair<const ViewNode*, const ViewNode*>> added_;
};

// All that the axis may reach from the node, each once.
std::vector<const ViewNode*> follow(const ViewNode& origin, Axis axis);
std::vector<const ViewNode*> follow(const ViewNode& origin, Axis axis, const NodeTest& test);

// Whether a node of one of them may lie inside a node of the same or another.
bool may_nest(std::span<const ViewNode* const> nodes);

// The names that base views are made of.
const QName& tuple_name();
const QName& array_element_name();

}  // namespace xq
