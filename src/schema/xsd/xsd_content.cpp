#include "schema/xsd/xsd_content.h"

#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq {
namespace {

template <class T>
void append_missing(std::vector<T>& list, const std::vector<T>& more) {
    for (const T& member : more) {
        check_interrupts();
        if (std::find(list.begin(), list.end(), member) == list.end())
            list.push_back(member);
    }
}

void join_content(XsdContent& content, const XsdContent& more, bool is_alternative) {
    if (is_alternative)
        content.children.add_alternative(more.children);
    else
        content.children.add_following(more.children);
    append_missing(content.wildcards, more.wildcards);
    append_missing(content.attributes, more.attributes);
    content.has_text |= more.has_text;
    content.is_open |= more.is_open;
    content.has_open_attributes |= more.has_open_attributes;
}

bool wildcard_admits(const XsdNode& wildcard, std::string_view uri) {
    const std::string allowed = ' ' + collapse_space(wildcard.attribute("namespace")) + ' ';
    const auto lists = [&](std::string_view token) {
        return allowed.find(' ' + std::string(token) + ' ') != std::string::npos;
    };
    const bool is_target = uri == wildcard.document->target_namespace;
    if (lists("##other"))
        return !is_target && !uri.empty();
    return !wildcard.attributes.contains("namespace") || lists("##any") ||
           (is_target && lists("##targetNamespace")) || lists(uri.empty() ? "##local" : uri);
}

// Zero, one, or two for more.
int most_occurrences(const XsdNode& particle) {
    const std::string_view written = particle.attribute("maxOccurs");
    if (written.empty())
        return 1;
    const std::size_t start = written.find_first_not_of("+0");
    return start == std::string_view::npos ? 0 : written.substr(start) == "1" ? 1 : 2;
}

}  // namespace

void repeat_admitted(const XsdContent& content, ChildCounts& counts) {
    for (const XsdNode* wildcard : content.wildcards)
        counts.repeat_if([&](const QName& name) { return wildcard_admits(*wildcard, name.uri()); });
}

bool names_any_type(const XsdNode& node, std::string_view attribute) {
    return node.expand(node.attribute(attribute)) == QName(xs_namespace, "", "anyType");
}

XsdContents::XsdContents(const XsdComponents& components)
    : components_(components), substitutes_(components.nodes.size()) {
    for (const XsdNode& node : components.nodes) {
        if (!node.is_global())
            continue;
        const XsdNode* derivation = node.is_type() ? XsdComponents::derivation_of(node) : nullptr;
        const XsdNode* base = derivation ? components.referenced(*derivation, "base")
                                         : components.referenced(node, "substitutionGroup");
        if (base)
            substitutes_[base->index].push_back(&node);
    }
}

const XsdContent& XsdContents::of(const XsdNode& type_or_group) {
    check_stack();
    if (const auto known = known_.find(&type_or_group); known != known_.end())
        return known->second;
    XsdContent content = type_or_group.is_type() ? of_type(type_or_group) : of_members(type_or_group);
    return known_.emplace(&type_or_group, std::move(content)).first->second;
}

XsdContent XsdContents::of_type(const XsdNode& type) {
    if (type.is("simpleType"))
        return {.has_text = true};
    XsdContent content;
    const XsdNode* derivation = XsdComponents::derivation_of(type);
    const XsdNode* base = derivation ? components_.referenced(*derivation, "base") : nullptr;
    const bool is_extension = derivation && derivation->is("extension");
    if (base && is_extension)
        content = of(*base);
    else if (base)
        content.attributes = of(*base).attributes;  // a restriction repeats its content, but not these
    else if (is_extension && names_any_type(*derivation, "base"))
        content.has_text = content.is_open = content.has_open_attributes = true;

    const XsdNode& body = derivation ? *derivation : type;
    join_content(content, of_members(body), false);
    for (const XsdNode* node : body.children) {
        if (!is_extension && node->attribute("use") == "prohibited") {
            const XsdNode* global = components_.referenced(*node, "ref");
            std::erase(content.attributes, (global ? global : node)->declared_name());
        }
    }
    content.has_text |= type.is_true("mixed") || type.child("simpleContent") ||
                        (derivation && derivation->parent->is_true("mixed"));
    return content;
}

XsdContent XsdContents::of_members(const XsdNode& parent) {
    XsdContent content;
    for (const XsdNode* member : parent.children)
        join_content(content, of_particle(*member), parent.is("choice"));
    return content;
}

// Attributes and their groups count as particles here, and facets as empty ones.
XsdContent XsdContents::of_particle(const XsdNode& particle) {
    check_stack();
    XsdContent content;
    const int occurrences = most_occurrences(particle);
    if (occurrences == 0)
        return content;
    const XsdNode* global = components_.referenced(particle, "ref");
    const XsdNode& declaration = global ? *global : particle;
    if (particle.is("element")) {
        add_element(declaration, content.children);
    } else if (particle.is("attribute") && particle.attribute("use") != "prohibited") {
        content.attributes.push_back(declaration.declared_name());
    } else if (particle.is("any")) {
        content.wildcards.push_back(&particle);
        content.is_open = true;
    } else if (particle.is("anyAttribute")) {
        content.has_open_attributes = true;
    } else if (particle.is("group") || particle.is("attributeGroup")) {
        content = of(declaration);
    } else if (particle.is("sequence") || particle.is("choice") || particle.is("all")) {
        content = of_members(particle);
    }
    if (occurrences > 1)
        content.children.repeat();
    return content;
}

void XsdContents::add_element(const XsdNode& declaration, ChildCounts& counts) const {
    check_stack();
    if (!declaration.is_true("abstract"))
        counts.add_alternative(ChildCounts(declaration.declared_name(), declaration.index));
    for (const XsdNode* member : substitutes(declaration))
        add_element(*member, counts);
}

}  // namespace xq
