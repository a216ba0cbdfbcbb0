// Follows the includes, imports and redefinitions of an XML Schema through the resources.
#include <fmt/core.h>

#include <algorithm>

#include "schema/schema_resources.h"
#include "schema/xsd/xsd_components.h"
#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq {
namespace {

// Many schemas import these attributes from the W3C's site.
constexpr std::string_view xml_attributes_schema = R"(
<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/XML/1998/namespace">
  <attribute name="base" type="anyURI"/>
  <attribute name="id" type="ID"/>
  <attribute name="lang">
    <simpleType><restriction base="token"><pattern value="([a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*)?"/></restriction></simpleType>
  </attribute>
  <attribute name="space">
    <simpleType><restriction base="NCName"><enumeration value="default"/><enumeration value="preserve"/></restriction></simpleType>
  </attribute>
  <attributeGroup name="specialAttrs">
    <attribute ref="xml:base"/><attribute ref="xml:id"/><attribute ref="xml:lang"/><attribute ref="xml:space"/>
  </attributeGroup>
</schema>)";

class XsdLoader {
public:
    XsdLoader(const Resources& resources, XsdComponents& components)
        : resources_(resources), components_(components) {}

    void load(std::string_view text) {
        XsdDocument& main = read_xsd_document("schema", text, resources_, components_);
        for (const auto& resource : resources_) {
            if (trim_space(resource_content(resource.second)) == trim_space(text))
                loaded_.emplace(std::pair(&resource, main.target_namespace), 0);
        }
        imported_.emplace(main.target_namespace, &main);
        follow(main);
        for (std::size_t index = 0; index < postponed_.size(); ++index)
            finish_import(*postponed_[index]);
    }

private:
    static std::string location_of(std::size_t document) {
        return fmt::format("{}{}", xsd_location_prefix, document);
    }

    static Error missing(const XsdNode& node) {
        return missing_resource(node.attribute("schemaLocation"))
            .as_error(
                fmt::format(R"(invalid XML Schema at line {} of "{}")", node.line, node.document->label));
    }

    void follow(const XsdDocument& document) {
        check_stack();
        for (XsdNode* node : document.root->children) {
            if (node->is("import"))
                import(*node);
            else if (node->is("include") || node->is("redefine"))
                include(*node);
            else
                components_.globals.emplace(XsdComponents::key_of(*node), node);
        }
    }

    void include(XsdNode& node) {
        const Resources::value_type* resource = find_resource(resources_, node.attribute("schemaLocation"));
        if (!resource)
            throw missing(node);
        const std::string& uri = node.document->target_namespace;
        const auto [entry, is_new] = loaded_.try_emplace({resource, uri}, components_.documents.size());
        node.attributes["schemaLocation"] = location_of(entry->second);
        if (is_new) {
            XsdDocument& document =
                read_xsd_document(resource->first, resource->second, resources_, components_);
            document.is_chameleon = document.target_namespace.empty();
            if (document.is_chameleon)
                document.target_namespace = uri;
            follow(document);
        }
        for (XsdNode* redefinition : node.children)
            redefinition->redefined =
                std::exchange(components_.globals[XsdComponents::key_of(*redefinition)], redefinition);
    }

    // Only the first import of a namespace keeps its location, since libxml2 skips the others.
    void import(XsdNode& node) {
        const std::string uri(node.attribute("namespace"));
        const Resources::value_type* resource = find_resource(resources_, node.attribute("schemaLocation"));
        if (resource && !imported_.contains(uri))
            import(node, resource->first, resource->second, resource);
        else
            postponed_.push_back(&node);
    }

    void import(XsdNode& node, std::string_view label, std::string_view text,
                const Resources::value_type* resource) {
        const std::string uri(node.attribute("namespace"));
        loaded_.emplace(std::pair(resource, uri), components_.documents.size());
        node.attributes["schemaLocation"] = location_of(components_.documents.size());
        XsdDocument& document = read_xsd_document(label, text, resources_, components_);
        imported_.emplace(uri, &document);
        follow(document);
    }

    void finish_import(XsdNode& node) {
        const std::string uri(node.attribute("namespace"));
        const std::string_view location = node.attribute("schemaLocation");
        if (const auto first = imported_.find(uri); first != imported_.end()) {
            if (const Resources::value_type* resource = find_resource(resources_, location))
                add_to_namespace(*first->second, *resource);
            node.attributes.erase("schemaLocation");
        } else if (const Resources::value_type* resource = resource_for_namespace(uri)) {
            import(node, resource->first, resource->second, resource);
        } else if (uri == xml_namespace) {
            import(node, "xml.xsd", xml_attributes_schema, nullptr);
        } else if (!location.empty()) {
            throw missing(node);
        }
    }

    const Resources::value_type* resource_for_namespace(std::string_view uri) const {
        for (const auto& resource : resources_) {
            for (const char quote : {'"', '\''}) {
                if (resource.second.find(fmt::format("targetNamespace={0}{1}{0}", quote, uri)) !=
                    std::string::npos)
                    return &resource;
            }
        }
        return nullptr;
    }

    // A further file for a namespace is included in the first, unless it is another version of the same.
    void add_to_namespace(XsdDocument& first, const Resources::value_type& resource) {
        if (loaded_.contains({&resource, first.target_namespace}))
            return;
        XsdComponents trial;
        const XsdDocument& document = read_xsd_document(resource.first, resource.second, resources_, trial);
        const auto is_known = [&](const XsdNode* node) {
            return components_.globals.contains(XsdComponents::key_of(*node));
        };
        if (std::any_of(document.root->children.begin(), document.root->children.end(), is_known))
            return;
        XsdNode& node = components_.nodes.emplace_back(XsdNode{
            .index = components_.nodes.size(),
            .tag = QName(xs_namespace, first.root->tag.prefix(), "include"),
            .attributes = {{"schemaLocation", resource.first}},
            .parent = first.root,
            .document = &first,
        });
        first.root->children.insert(first.root->children.begin(), &node);
        include(node);
    }

    const Resources& resources_;
    XsdComponents& components_;
    std::map<std::pair<const Resources::value_type*, std::string>, std::size_t>
        loaded_;  // with its namespace
    std::map<std::string, XsdDocument*> imported_;
    std::vector<XsdNode*> postponed_;  // imports, until it is known which files the others bring
};

}  // namespace

void load_xsd(std::string_view text, const Resources& resources, XsdComponents& components) {
    XsdLoader(resources, components).load(text);
}

}  // namespace xq
