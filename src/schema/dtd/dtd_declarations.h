// Collects the declarations that libxml2 reports, and gives it the entities that it asks for.
//
// libxml2 never learns where an external entity is: it sees each as an internal one with the resource's text.
#pragma once

#include <libxml/parser.h>

#include <memory>
#include <string>
#include <vector>

#include "schema/dtd/dtd.h"

namespace xq {

// All throw InputFault.
class DtdDeclarations {
public:
    // Where it is strict, a module that is missing and a declaration that is repeated are faults.
    DtdDeclarations(const Resources& resources, bool is_strict);

    Dtd& own() { return *own_; }
    std::unique_ptr<Dtd> take_own() { return std::move(own_); }
    // Its own first, and then those that it falls back on.
    const std::vector<const Dtd*>& layers() const { return layers_; }
    void insert_layer(const Dtd& dtd) { layers_.insert(layers_.begin() + 1, &dtd); }

    void declare_element(const xmlChar* name, int type, const xmlElementContent* content);
    void declare_attribute(const xmlChar* element, const xmlChar* name, int type, int use,
                           const xmlChar* value, const xmlEnumeration* choices);
    void declare_entity(const xmlChar* name, int type, const xmlChar* location, const xmlChar* text);
    // Makes the text a module that the parameter entity of this name stands for.
    void declare_module(std::string name, std::string_view label, std::string_view text);

    // libxml2 writes to entities, so each parse has its own copies, in its document. The URI of a module is
    // its resource's name, and that of another parameter entity is empty.
    xmlEntity* entity(xmlDoc* document, const xmlChar* name, bool is_parameter);
    const Dtd::Entity* find_general_entity(std::string_view name) const;

    // The bytes of resources that have been read since the last call.
    std::size_t take_bytes_read() { return std::exchange(bytes_read_, 0); }

private:
    Dtd::Element& element_named(std::string_view name);
    DtdParticle particle_of(const xmlElementContent& content);
    xmlEntity* copy_entity(xmlDoc* document, const xmlChar* name, bool is_parameter);
    [[noreturn]] void refuse_undefined(std::string_view name) const;

    const Resources& resources_;
    bool is_strict_;
    std::unique_ptr<Dtd> own_;
    std::vector<const Dtd*> layers_;
    std::map<std::string, Resources::value_type, std::less<>> modules_;  // by entity
    std::string just_declared_;
    std::size_t bytes_read_ = 0;
};

}  // namespace xq
