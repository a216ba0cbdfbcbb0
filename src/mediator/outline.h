// Follows a mapping's paths through the view tree of a document.
#pragma once

#include <cstddef>
#include <memory>
#include <string_view>
#include <vector>

#include "catalog/database.h"
#include "catalog/view_tree.h"
#include "mediator/path.h"

namespace xq::mediator {

class Outline {
public:
    // The places that a path may lead to, each once, in a fixed order. Null stands for any element at all.
    using Places = std::vector<const ViewNode*>;

    Outline() = default;  // of a document about which nothing is known

    // A DTD or an XML Schema. `root` may be empty.
    static Outline of_schema(std::string_view text, std::string_view root);
    // As doc() finds it from the scope. Raises FODC0002.
    static Outline of_document(std::string_view name, const StoredQuery* scope, Database& database);

    Places top() const { return {document_.get()}; }
    Places follow(const Places& places, const PathStep& step) const;
    Places find(PathView path) const;
    // The same, but also takes names in other letter case, as a query would, and gives the right spelling.
    // Raises XPST0005.
    Path require(PathView path, std::string_view document) const;

    std::vector<PathStep> children(const Places& places) const;  // each once, in order; attributes too
    bool is_open(const Places& places) const;                    // there may be children of other names
    bool is_typed(const Places& places) const;                   // the values may be other than untyped

private:
    // It keeps alive what owns the tree.
    Outline(std::shared_ptr<const ViewNode> document, bool may_be_typed)
        : document_(std::move(document)), may_be_typed_(may_be_typed) {}

    std::shared_ptr<const ViewNode> document_;  // null if nothing is known
    bool may_be_typed_ = true;
};

}  // namespace xq::mediator
