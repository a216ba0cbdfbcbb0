// Trees rebuilt from a collection's rows, for one run of a query.
//
// A tree holds one node and what is inside it. It keeps each node's position, so that the nodes of different
// trees have the identity and the order that they have in their document, and asks for a wider tree when a
// path leads out of it.
#pragma once

#include <list>
#include <map>
#include <memory>

#include "exec/nodes/stored_reader.h"

namespace xq {

class StoredNodes : public std::enable_shared_from_this<StoredNodes> {
public:
    explicit StoredNodes(CollectionView& view) : reader_(view) {}

    // The node of that path in that row; no node if it is absent. Without identity it serves only to be
    // copied.
    Node build(const StoredPath& path, Position row, bool with_identity);
    // The same with identity, kept for a while: many nodes have the same parent or document.
    Node shared(const StoredPath& path, Position row);
    Node document(Position position) { return shared(*collection().documents().top, position); }
    Node parent(const StoredPath& path, Position row);
    // The position of the first document at or after that one, or StoredRows::none.
    Position next_document(Position from) {
        return reader_.rows.next_position(collection().documents(), from);
    }

private:
    using Key = std::pair<const StoredPath*, Position>;

    const Collection& collection() const { return reader_.rows.view.collection; }

    StoredReader reader_;
    std::list<std::pair<Key, Node>> kept_;  // most recently used first
    std::map<Key, decltype(kept_)::iterator> kept_by_key_;
    std::size_t kept_nodes_ = 0;
};

}  // namespace xq
