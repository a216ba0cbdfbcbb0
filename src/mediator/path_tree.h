// Path trees: the paths of a document with Dewey numbers, same-named nodes of different shapes kept apart.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "mediator/outline.h"
#include "xdm/tree/tree.h"

namespace xq::mediator {

class PathTree {
public:
    struct Row {
        std::string index;
        std::string path;
        std::string label;
        std::optional<std::string> has;
        std::int64_t shapes = 1;  // of this path, in the whole document
        std::int64_t occurrences = 0;
        std::optional<std::string> sample;
        bool is_cut = false;  // its children are not listed
    };

    // A node's shape is the set of its child elements' names.
    explicit PathTree(bool by_shape) : by_shape_(by_shape), entries_(1) {}
    // All that the outline allows, level by level while the tree stays of a size to look at.
    explicit PathTree(const Outline& outline);
    // As the caller reads it. Raises FODC0002.
    static PathTree of_document(const std::string& name, bool by_shape, Database& database);

    void add_document(const Node& document) { add_children(document, 0); }
    void for_each_row(const std::function<void(const Row&)>& take) const;  // parents first

private:
    struct Entry {
        PathStep step;
        std::optional<std::string> has;
        std::vector<std::size_t> children;
        std::unordered_map<std::string, std::size_t> child_by_key;  // by name and sorted shape
        std::int64_t occurrences = 0;
        std::optional<std::string> sample;
        bool is_cut = false;
    };

    static PathTree of_content(const std::string& name, const Outline& outline, bool by_shape,
                               Database& database);
    std::size_t child(std::size_t parent, const PathStep& step, const std::string& shape_key = {});
    void add_children(const Node& node, std::size_t entry);
    void add(const Node& node, std::size_t parent);
    std::vector<std::size_t> in_order(const Entry& parent) const;
    void walk(const Entry& parent, const Row& parent_row,
              const std::function<void(const Entry&, Row&)>& visit) const;

    bool by_shape_;
    std::deque<Entry> entries_;  // the first is the document
};

}  // namespace xq::mediator
