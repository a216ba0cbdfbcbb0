// The ways in which one local document holds the global nodes, as a tree.
//
// A mapping lists the targets of each node apart. Here each target hangs below those targets of the parent
// node that it goes with, so a way and a local node stand for one node of the global document.
#pragma once

#include <cstdint>
#include <vector>

#include "mediator/mapping.h"

namespace xq::mediator {

struct Way {
    enum class Kind : std::uint8_t {
        document,
        root,     // the one root element, which is there whatever the data
        section,  // a local node whose part goes straight into the root element
        listed,
        implied,  // an ancestor without a target of its own, which is there when a descendant is
    };

    Kind kind = Kind::listed;
    const GlobalNode* node = nullptr;  // null for the document
    const Target* target = nullptr;    // of a section or a listed way
    Path anchor;
    std::vector<Way> children;  // those of one node stand together, in the order of the nodes

    // What is known of the local node, from this way or from one above with the same anchor.
    const NodeShape* shape = nullptr;
    bool is_text_only = false;
    bool has_elements = false;
    // A way of type 2 takes the text-only nodes of this path.
    bool leaves_text_to_others = false;

    bool is_attribute() const { return node && node->step().is_attribute; }
    // Whether the global node has the value as its text, rather than child elements.
    bool holds_value() const;
};

// The way of the document node, whose one child is the root element's.
Way resolve_ways(const Mapping& mapping, std::size_t local);

}  // namespace xq::mediator
