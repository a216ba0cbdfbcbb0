// The paths and shapes that a mapping is written in.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "rewrite/print/vocabulary.h"
#include "xdm/qname.h"

namespace xq::mediator {

using namespace writing;

struct PathStep {
    QName name;
    bool is_attribute = false;
    bool is_deep = false;  // after "//"
    bool operator==(const PathStep&) const = default;
    operator NodeName() const { return {name, is_attribute}; }
};

using Path = std::vector<PathStep>;
using PathView = std::span<const PathStep>;

// The value of "has": the children that a node has, and no others.
struct NodeShape {
    struct Member;
    std::vector<Member> members;

    bool has_elements() const;
    bool allows(const PathStep& child) const;
};

struct NodeShape::Member {
    PathStep step;
    NodeShape inside;  // without elements, it says nothing about the member's children
};

// Both raise XPST0003 or XPST0081. Names are name, prefix:name or Q{uri}name.
std::vector<Path> parse_paths(std::string_view text, const NamespaceBindings& namespaces);  // between commas
NodeShape parse_shape(std::string_view text, const NamespaceBindings& namespaces);

std::string label_of(const PathStep& step);     // @prefix:name
std::string spelling_of(const PathStep& step);  // @Q{uri}name, which needs no declaration
std::string to_string(PathView path);

std::size_t common_length(PathView one, PathView other);
inline bool leads_to(PathView ancestor_or_self, PathView path) {
    return common_length(ancestor_or_self, path) == ancestor_or_self.size();
}

}  // namespace xq::mediator
