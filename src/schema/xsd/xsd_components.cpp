#include "schema/xsd/xsd_components.h"

#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq {

std::string_view XsdNode::attribute(std::string_view name) const {
    const auto found = attributes.find(name);
    return found == attributes.end() ? "" : trim_space(found->second);
}

const XsdNode* XsdNode::child(std::string_view kind) const {
    for (const XsdNode* node : children) {
        if (node->is(kind))
            return node;
    }
    return nullptr;
}

QName XsdNode::expand(std::string_view lexical) const {
    const std::size_t colon = lexical.find(':');
    const std::string_view prefix = colon == std::string_view::npos ? "" : lexical.substr(0, colon);
    const auto bound_uri = [&]() -> std::string_view {
        for (const XsdNode* node = this; node; node = node->parent) {
            for (const NamespaceBinding& binding : node->namespaces) {
                if (binding.prefix == prefix)
                    return binding.uri;
            }
        }
        return prefix == "xml" ? xml_namespace : "";
    };
    const std::string_view uri = bound_uri();
    return {uri.empty() && document->is_chameleon ? document->target_namespace : uri, prefix,
            lexical.substr(colon + 1)};
}

QName XsdNode::declared_name() const {
    std::string_view form = attribute("form");
    if (form.empty())
        form = document->root->attribute(is("element") ? "elementFormDefault" : "attributeFormDefault");
    const std::string_view uri =
        is_global() || form == "qualified" ? std::string_view(document->target_namespace) : "";
    return {uri, uri == xml_namespace ? "xml" : "", attribute("name")};
}

XsdComponents::Key XsdComponents::key_of(const XsdNode& global) {
    return {std::string(global.is_type() ? "type" : global.tag.local()), global.document->target_namespace,
            std::string(global.attribute("name"))};
}

const XsdNode* XsdComponents::find(std::string_view space, const QName& name) const {
    const auto found = globals.find(Key(space, name.uri(), name.local()));
    return found == globals.end() ? nullptr : found->second;
}

const XsdNode* XsdComponents::referenced(const XsdNode& from, std::string_view attribute) const {
    const std::string_view lexical = from.attribute(attribute);
    if (lexical.empty())
        return nullptr;
    const bool names_element = attribute == "ref" || attribute == "substitutionGroup";
    const XsdNode* target = find(names_element ? from.tag.local() : "type", from.expand(lexical));

    // Where a redefinition builds on its own name, it means what it replaces.
    const XsdNode* owner = &from;
    while (owner->parent && !owner->is_global() && !owner->is("element"))
        owner = owner->parent;
    const bool is_own_name = target && owner->redefined && key_of(*owner) == key_of(*target);
    return is_own_name && attribute != "type" ? owner->redefined : target;
}

const XsdNode* XsdComponents::derivation_of(const XsdNode& type) {
    const XsdNode* content = type.child("complexContent");
    if (!content)
        content = type.is("simpleType") ? &type : type.child("simpleContent");
    if (!content)
        return nullptr;
    const XsdNode* extension = content->child("extension");
    return extension ? extension : content->child("restriction");
}

const XsdNode& XsdComponents::typed_declaration(const XsdNode& declaration) const {
    check_stack();
    const bool has_type = !declaration.attribute("type").empty() || declaration.child("complexType") ||
                          declaration.child("simpleType");
    const XsdNode* head = has_type ? nullptr : referenced(declaration, "substitutionGroup");
    return head ? typed_declaration(*head) : declaration;
}

const XsdNode* XsdComponents::type_of(const XsdNode& declaration) const {
    const XsdNode& typed = typed_declaration(declaration);
    for (const XsdNode* node : typed.children) {
        if (node->is_type())
            return node;
    }
    return referenced(typed, "type");
}

}  // namespace xq
