#include "schema/dtd/dtd_declarations.h"

#include <fmt/core.h>
#include <libxml/entities.h>

#include "schema/schema_resources.h"
#include "xdm/parse/libxml.h"
#include "xdm/parse/libxml_dtd.h"

namespace xq {
namespace {

Dtd::Attribute::Type dtd_attribute_type(int type) {
    using enum Dtd::Attribute::Type;
    switch (type) {
    case XML_ATTRIBUTE_CDATA:
        return cdata;
    case XML_ATTRIBUTE_ID:
        return id;
    case XML_ATTRIBUTE_IDREF:
        return idref;
    case XML_ATTRIBUTE_IDREFS:
        return idrefs;
    case XML_ATTRIBUTE_ENTITY:
        return entity;
    case XML_ATTRIBUTE_ENTITIES:
        return entities;
    case XML_ATTRIBUTE_NMTOKEN:
        return nmtoken;
    case XML_ATTRIBUTE_NMTOKENS:
        return nmtokens;
    default:
        return choice;
    }
}

Dtd::Element::Content dtd_content_kind(int type) {
    using enum Dtd::Element::Content;
    switch (type) {
    case XML_ELEMENT_TYPE_EMPTY:
        return empty;
    case XML_ELEMENT_TYPE_ANY:
        return any;
    case XML_ELEMENT_TYPE_MIXED:
        return mixed;
    default:
        return children;
    }
}

}  // namespace

DtdDeclarations::DtdDeclarations(const Resources& resources, bool is_strict)
    : resources_(resources), is_strict_(is_strict), own_(std::make_unique<Dtd>()), layers_{own_.get()} {}

Dtd::Element& DtdDeclarations::element_named(std::string_view name) {
    if (const auto known = own_->element_by_name.find(name); known != own_->element_by_name.end())
        return *known->second;
    Dtd::Element& element = own_->elements.emplace_back();
    element.index = own_->elements.size() - 1;
    element.name = name;
    own_->element_by_name.emplace(element.name, &element);
    return element;
}

DtdParticle DtdDeclarations::particle_of(const xmlElementContent& content) {
    check_stack();
    DtdParticle particle{
        .is_optional = content.ocur == XML_ELEMENT_CONTENT_OPT || content.ocur == XML_ELEMENT_CONTENT_MULT,
        .is_repeated = content.ocur == XML_ELEMENT_CONTENT_PLUS || content.ocur == XML_ELEMENT_CONTENT_MULT};
    if (content.type == XML_ELEMENT_CONTENT_ELEMENT) {
        const QName name("", libxml::view(content.prefix), libxml::view(content.name));
        particle.kind = DtdParticle::Kind::element;
        particle.element = element_named(name.lexical()).index;
    } else if (content.type != XML_ELEMENT_CONTENT_PCDATA) {
        if (content.type == XML_ELEMENT_CONTENT_OR)
            particle.kind = DtdParticle::Kind::choice;
        // libxml2 holds a list as a chain of pairs, too long for a recursion.
        const xmlElementContent* rest = &content;
        do {
            particle.members.push_back(particle_of(*rest->c1));
            rest = rest->c2;
        } while (rest && rest->type == content.type && rest->ocur == XML_ELEMENT_CONTENT_ONCE);
        if (rest)
            particle.members.push_back(particle_of(*rest));
    }
    return particle;
}

void DtdDeclarations::declare_element(const xmlChar* name, int type, const xmlElementContent* content) {
    Dtd::Element& element = element_named(libxml::view(name));
    if (element.content != Dtd::Element::Content::undeclared) {
        if (is_strict_)
            throw InputFault(fmt::format(R"(element "{}" is declared twice)", element.name));
        return;
    }
    element.content = dtd_content_kind(type);
    if (content)
        element.model = particle_of(*content);
}

// The first declaration of an attribute or entity is the one that counts.
void DtdDeclarations::declare_attribute(const xmlChar* element, const xmlChar* name, int type, int use,
                                        const xmlChar* value, const xmlEnumeration* choices) {
    Dtd::Element& owner = element_named(libxml::view(element));
    const auto [entry, is_new] = owner.attributes.try_emplace(std::string(libxml::view(name)));
    if (!is_new)
        return;
    libxml::check_declared_attributes(owner.name, owner.attributes.size());
    owner.attributes_in_order.push_back(&*entry);
    Dtd::Attribute& attribute = entry->second;
    attribute.type = dtd_attribute_type(type);
    attribute.is_required = use == XML_ATTRIBUTE_REQUIRED;
    attribute.is_fixed = use == XML_ATTRIBUTE_FIXED;
    owner.required_count += attribute.is_required ? 1 : 0;
    if (value)
        attribute.default_value = libxml::view(value);
    for (; choices; choices = choices->next)
        attribute.choices.emplace_back(libxml::view(choices->name));
}

void DtdDeclarations::declare_entity(const xmlChar* name, int type, const xmlChar* location,
                                     const xmlChar* text) {
    const bool is_parameter = type == XML_INTERNAL_PARAMETER_ENTITY || type == XML_EXTERNAL_PARAMETER_ENTITY;
    Dtd::Entity entity{.is_unparsed = type == XML_EXTERNAL_GENERAL_UNPARSED_ENTITY};
    if (type == XML_INTERNAL_PARAMETER_ENTITY || type == XML_INTERNAL_GENERAL_ENTITY) {
        entity.text = libxml::view(text);
        just_declared_ = libxml::view(name);
    } else {
        entity.location = libxml::view(location);
    }
    if (is_parameter || !xmlGetPredefinedEntity(name))
        (is_parameter ? own_->parameter_entities : own_->entities)
            .emplace(libxml::view(name), std::move(entity));
}

void DtdDeclarations::declare_module(std::string name, std::string_view label, std::string_view text) {
    modules_.try_emplace(std::move(name), label, text);
}

const Dtd::Entity* DtdDeclarations::find_general_entity(std::string_view name) const {
    for (const Dtd* layer : layers_) {
        if (const auto found = layer->entities.find(name); found != layer->entities.end())
            return &found->second;
    }
    return nullptr;
}

xmlEntity* DtdDeclarations::entity(xmlDoc* document, const xmlChar* name, bool is_parameter) {
    // libxml2 asks for an entity right after declaring it, only to note how it was written.
    if (just_declared_ == libxml::view(name)) {
        just_declared_.clear();
        return nullptr;
    }
    xmlEntity* known = is_parameter ? xmlGetParameterEntity(document, name) : xmlGetDocEntity(document, name);
    return known ? known : copy_entity(document, name, is_parameter);
}

xmlEntity* DtdDeclarations::copy_entity(xmlDoc* document, const xmlChar* name, bool is_parameter) {
    const std::string_view key = libxml::view(name);
    const Dtd::Entity* declared = nullptr;
    const Resources::value_type* resource = nullptr;
    if (!is_parameter) {
        declared = find_general_entity(key);
        if (!declared)
            refuse_undefined(key);
        if (declared->is_unparsed)
            throw InputFault(fmt::format(R"(entity "{}" is unparsed, and has no text)", key));
    } else if (const auto module = modules_.find(key); module != modules_.end()) {
        resource = &module->second;
    } else if (const auto found = own_->parameter_entities.find(key);
               found != own_->parameter_entities.end()) {
        declared = &found->second;
    } else if (is_strict_) {
        throw InputFault(fmt::format(R"(parameter entity "{}" is not defined)", key));
    }

    if (declared && declared->location) {
        resource = find_resource(resources_, *declared->location);
        if (!resource && (is_strict_ || !is_parameter))
            throw missing_resource(*declared->location);
        if (!resource)
            own_->missing.push_back(*declared->location);
    }
    const std::string text = resource ? resource_content(resource->second) : declared ? declared->text : "";
    bytes_read_ += resource ? text.size() : 0;
    libxml::check_entity(resource ? std::string_view(resource->first) : key, text, is_parameter);

    xmlEntity* copy = xmlAddDocEntity(
        document, name, is_parameter ? XML_INTERNAL_PARAMETER_ENTITY : XML_INTERNAL_GENERAL_ENTITY, nullptr,
        nullptr, libxml::characters(text.c_str()));
    if (!copy || !copy->content)
        throw std::bad_alloc();
    // libxml2 admits conditional sections only in an entity that has a URI.
    if (is_parameter)
        copy->URI = xmlStrdup(libxml::characters(resource ? resource->first.c_str() : ""));
    return copy;
}

void DtdDeclarations::refuse_undefined(std::string_view name) const {
    std::vector<std::string> missing;
    for (const Dtd* layer : layers_) {
        for (const std::string& location : layer->missing)
            missing.push_back(resource_name_for(location));
    }
    if (missing.empty())
        throw InputFault(fmt::format(R"(entity "{}" is not defined)", name), "",
                         "Declare it in a DTD, or write the character itself or its number.");
    throw InputFault(fmt::format(R"(entity "{}" is not defined, and resource {} is missing)", name,
                                 quoted_alternatives(missing)),
                     "A DTD is never opened or fetched.",
                     R"(Supply its text under that name in "resources".)");
}

}  // namespace xq
