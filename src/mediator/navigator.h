// Writes the XQuery that builds the global document, in terms of one local document.
//
// Each function gives the loops and conditions that find some global nodes, around whatever its caller makes
// of each.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "mediator/outline.h"
#include "mediator/value.h"
#include "mediator/way.h"

namespace xq::mediator {

// A global node, at a place in the generated text.
struct Instance {
    // The local nodes that the text has at hand, innermost first.
    struct Anchor {
        PathView path;
        Code code;
        std::shared_ptr<const Anchor> outer;
    };

    const Way* way = nullptr;
    std::shared_ptr<const Anchor> anchor;
    Value value;  // if the way has a target
};

using Visit = std::function<Code(const Instance&)>;

class Navigator {
public:
    // With an outline, nodes are told apart by the other names that their path has, as in the paper.
    Navigator(std::string document, const Way& ways, const Outline* outline, Vocabulary& vocabulary)
        : document_(std::move(document)), ways_(ways), outline_(outline), vocabulary_(vocabulary) {}

    Instance document() const;
    // The children of the parent that belong to the node.
    Code each(const Instance& parent, const GlobalNode& node, const Visit& visit);
    // Its children that are elements, in order.
    Code each_element(const Instance& parent,
                      const std::function<Code(const Instance&, const GlobalNode&)>& visit);

    Code build(const Instance& instance);
    Code build_children(const Instance& element);                            // without attributes
    Code attribute_values(const Instance& element, const GlobalNode& node);  // of which the first counts
    Code build_attribute(const GlobalNode& node, const Code& value);
    Code build_element(const GlobalNode& node, std::vector<Code> content);
    Code local_node(const Instance& instance) const;  // never an attribute

    // Adds to the content of each element that is built.
    std::function<Code(const Instance&)> extra_content;

private:
    using Ways = std::span<const Way* const>;

    // The text of an element that holds a value, which may be the empty string.
    Code each_text(const Instance& element, const std::function<Code(const Value&)>& visit);
    Code each_way(const Instance& parent, const GlobalNode& node, const Visit& visit);
    Code each_at(const Instance& parent, Ways ways, const Visit& visit);
    Code enter(const Way& way, std::shared_ptr<const Instance::Anchor> anchor, const Visit& visit);
    Code in_sections(const Instance& parent, const Visit& visit);
    Code select(const Instance::Anchor& from, PathView path, const Code& predicate);
    std::string steps(PathView path);
    Code identify(const Way& way, const Way& parent);
    Code has_shape(const Path& path, const NodeShape& shape);

    std::string document_;
    const Way& ways_;
    const Outline* outline_;
    Vocabulary& vocabulary_;
};

}  // namespace xq::mediator
