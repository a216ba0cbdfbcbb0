// What is known, before a query runs, of the nodes that an expression gives.
#pragma once

#include <algorithm>
#include <vector>

#include "catalog/view_tree.h"

namespace xq {

struct Shape {
    std::vector<const ViewNode*> nodes;
    bool has_foreign = false;  // nodes of no known shape
    bool has_escaped = false;  // nodes that came back out of a map, an array or a function item
    bool has_local = false;    // nodes that were constructed, and are in no view yet

    // These two are true if it grew.
    bool add(const ViewNode* node) {
        const bool is_new = std::find(nodes.begin(), nodes.end(), node) == nodes.end();
        if (is_new)
            nodes.push_back(node);
        return is_new;
    }
    bool add(const Shape& other) {
        bool grew = false;
        for (const auto flag : {&Shape::has_foreign, &Shape::has_escaped, &Shape::has_local}) {
            grew |= other.*flag && !(this->*flag);
            this->*flag |= other.*flag;
        }
        for (const ViewNode* node : other.nodes)
            grew |= add(node);
        return grew;
    }

    // Whether a step that matches none of its nodes is an error.
    bool is_all_views() const { return !nodes.empty() && !has_foreign && !has_local; }
};

inline Shape foreign_shape() {
    return {.nodes = {}, .has_foreign = true};
}

inline Shape escaped_shape() {
    return {.nodes = {}, .has_foreign = true, .has_escaped = true};
}

}  // namespace xq
