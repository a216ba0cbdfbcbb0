// Which names a document may have where, as far as that is known without reading it.
#pragma once

#include <cstddef>
#include <set>
#include <string_view>
#include <vector>

#include "catalog/database.h"
#include "catalog/view_tree.h"
#include "mediator/path.h"
#include "schema/grammar.h"

namespace xq::mediator {

class Outline {
public:
    // The places that a path may lead to.
    using Places = std::set<std::size_t>;

    Outline();  // of a document about which nothing is known
    explicit Outline(const Grammar& grammar);
    explicit Outline(const ViewNode& document);
    explicit Outline(const Collection& collection);
    // A DTD or an XML Schema. `root` may be empty.
    static Outline of_schema(std::string_view text, std::string_view root);
    // As doc() finds it from the scope. Raises FODC0002.
    static Outline of_document(std::string_view name, const StoredQuery* scope, Database& database);

    static Places top() { return {0}; }
    Places follow(const Places& places, const PathStep& step) const;
    Places find(PathView path) const;
    // The same, but also takes names in other letter case, as a query would, and gives the right spelling.
    // Raises XPST0005.
    Path require(PathView path, std::string_view document) const;

    std::vector<PathStep> children(const Places& places) const;  // each once, in order; attributes too
    bool is_open(const Places& places) const;                    // there may be children of other names
    bool is_typed(const Places& places) const;                   // the values may be other than untyped

private:
    struct Edge {
        PathStep step;
        std::size_t place;
        bool is_hidden = false;  // a column that the caller may not read, whose name is told to no one
    };
    struct Place {
        std::vector<Edge> edges;
        bool is_open = false;
        bool has_open_attributes = false;
        bool is_typed = false;
    };
    static constexpr std::size_t anything = 1;  // the place below an open one
    static constexpr std::size_t leaf = 2;

    Places with_descendants(const Places& places) const;

    std::vector<Place> places_;
};

}  // namespace xq::mediator
