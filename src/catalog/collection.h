// A collection's path table: where the nodes of each path are stored.
//
// Every node has a position: its document's number times 2^32, plus its place in document order. Every table
// starts with the columns node_id (its element's position), parent_id (the node_id of the row that it lies
// in), parent_code (the id of the Path that leads to it), last_id (its last descendant's position) and
// layout. The table of documents has the columns node_id, last_id, layout, uri and namespaces.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "xdm/tree/tree.h"

namespace xq {

using Position = std::int64_t;

inline constexpr int document_shift = 32;

constexpr Position document_of(Position position) {
    return position >> document_shift << document_shift;
}

struct StoredPath;

// The rows of one kind of element. Several paths may lead to it, also from inside itself.
struct StoredTable {
    struct ValueColumn {
        std::string name;      // as the catalog has it, unquoted
        std::size_t part = 0;  // in `parts`
    };

    // Unquoted. Columns that one table has no room for are in further ones, which have just node_id besides,
    // and a row only where one of their columns has a value.
    std::vector<std::string> parts;
    std::vector<ValueColumn> columns;        // of text
    const StoredPath* top = nullptr;         // the element of a row
    std::vector<const StoredPath*> entries;  // the paths that lead here
};

// One of three: the top of a table, a node inlined in its parent's row, or an entry to a table.
struct StoredPath {
    static constexpr std::size_t no_column = SIZE_MAX;

    // What has been stored here that has no path, and is kept in the layout: at any depth of such markup.
    struct Markup {
        bool has_elements() const { return has_any_element || !elements.empty(); }
        bool has_attributes() const { return has_any_attribute || !attributes.empty(); }

        std::vector<QName> elements;
        std::vector<QName> attributes;
        bool has_any_element = false;  // there were too many names to note
        bool has_any_attribute = false;
        bool has_comments = false;  // or processing instructions; noted only where the path has a column
    };

    bool is_top() const { return !parent; }
    // Whether its column is the string value of its nodes; and whether that is one text node at most.
    bool has_string_value() const {
        return column != no_column && std::ranges::all_of(children, [](const StoredPath* child) {
                   return child->kind == NodeKind::attribute;
               });
    }
    bool has_one_text_node() const {
        return kind == NodeKind::element && has_string_value() && !markup.has_elements() &&
               !markup.has_comments;
    }
    bool is_entry() const { return leads_to != nullptr; }
    // The path that describes the content of the nodes here.
    const StoredPath& content() const { return leads_to ? *leads_to->top : *this; }

    int id = 0;
    NodeKind kind = NodeKind::element;   // or attribute, or document
    QName name;                          // without a prefix
    const StoredTable* table = nullptr;  // of an entry, that of its parent
    const StoredPath* parent = nullptr;
    std::vector<const StoredPath*> children;  // attributes too; each name once. An entry has none.
    const StoredTable* leads_to = nullptr;

    // In table->columns. It is NULL exactly where the node is absent. Attributes and elements without child
    // elements among their paths always have one, and it holds their string value, the text of markup
    // included.
    std::size_t column = no_column;
    Markup markup;
};

struct Collection {
    const StoredTable& documents() const { return tables.front(); }  // its top's children are all entries

    std::string name;  // of its schema, unquoted
    std::deque<StoredTable> tables;
    std::deque<StoredPath> paths;
    std::unordered_map<int, const StoredPath*> paths_by_id;
};

}  // namespace xq
