// The pending update list of one tree, and the new tree that it makes.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "xdm/error.h"
#include "xdm/tree/tree_builder.h"

namespace xq {

// An update primitive.
struct Update {
    enum class Kind : std::uint8_t {
        insert_into,
        insert_first,
        insert_last,
        insert_before,
        insert_after,
        insert_attributes,
        remove,
        replace_node,
        replace_value,
        rename,
    };

    Kind kind = Kind::remove;
    Location location;
    Node target;
    std::vector<Node> content = {};  // copied only when the update is applied, since nodes never change
    std::string value = {};
    QName name = {};
};

class PendingUpdates {
public:
    explicit PendingUpdates(Node root) : root_(std::move(root)) {}

    // The target is in this tree, and the update must outlive the list. Refuses one that conflicts with
    // earlier ones, or with the namespaces of the tree.
    void add(const Update& update);
    Node apply(CopyMode mode) const;  // gives the new root; the mode is for what is inserted

    // All that is to happen to one node.
    struct Edit {
        std::vector<const Update*> inserts;
        const Update* replacement = nullptr;
        const Update* new_value = nullptr;
        const Update* new_name = nullptr;
        bool is_removed = false;
        std::map<std::string, std::string, std::less<>> new_namespaces;  // by prefix
    };
    using Edits = std::map<std::uint32_t, Edit>;  // by the node's index

private:
    void bind_namespaces(const Update& update);
    void bind_namespace(std::uint32_t element, const QName& name);

    Node root_;
    Edits edits_;
};

}  // namespace xq
