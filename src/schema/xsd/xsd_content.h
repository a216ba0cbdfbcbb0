// What each complex type of an XML Schema may hold, with its groups and base types worked in.
#pragma once

#include <unordered_map>
#include <vector>

#include "schema/schema_children.h"
#include "schema/xsd/xsd_components.h"

namespace xq {

struct XsdContent {
    ChildCounts children;  // their declarations are indexes of nodes
    std::vector<const XsdNode*> wildcards;
    std::vector<QName> attributes;
    bool has_text = false;
    bool is_open = false;
    bool has_open_attributes = false;
};

class XsdContents {
public:
    explicit XsdContents(const XsdComponents& components);

    const XsdContent& of(const XsdNode& type_or_group);

    // Directly: the elements that may stand for an element, or the named types that derive from a type.
    const std::vector<const XsdNode*>& substitutes(const XsdNode& node) const {
        return substitutes_[node.index];
    }

private:
    XsdContent of_type(const XsdNode& type);
    XsdContent of_particle(const XsdNode& particle);
    XsdContent of_members(const XsdNode& parent);
    void add_element(const XsdNode& declaration, ChildCounts& counts) const;

    const XsdComponents& components_;
    std::vector<std::vector<const XsdNode*>> substitutes_;
    std::unordered_map<const XsdNode*, XsdContent> known_;
};

// A name that is declared once may come again where a wildcard of the content admits it.
void repeat_admitted(const XsdContent& content, ChildCounts& counts);

// Whether an attribute of the node names xs:anyType.
bool names_any_type(const XsdNode& node, std::string_view attribute);

}  // namespace xq
