#include "schema/document/names.h"

#include <fmt/core.h>

#include "schema/document/fault.h"
#include "xdm/parse/libxml.h"

namespace xq {

DocumentNames::DocumentNames(xmlDict* dictionary) : dictionary_(dictionary), xmlns_(intern("xmlns")) {
    uris_by_prefix_[intern("xml")].push_back(intern(xml_namespace));
}

const xmlChar* DocumentNames::intern(std::string_view text) {
    const xmlChar* interned =
        xmlDictLookup(dictionary_, libxml::characters(text.data()), static_cast<int>(text.size()));
    if (!interned)
        throw std::bad_alloc();
    return interned;
}

WrittenName& DocumentNames::find(const xmlChar* prefix, const xmlChar* local) {
    WrittenName& name = names_[{prefix, local}];
    if (!name.local) {
        name.prefix = prefix;
        name.local = local;
        name.lexical = QName("", libxml::view(prefix), libxml::view(local)).lexical();
        name.is_declaration = prefix == xmlns_ || (!prefix && local == xmlns_);
        name.uris = &uris_by_prefix_[prefix == xmlns_ ? local : prefix];
    }
    return name;
}

WrittenName& DocumentNames::find(std::string_view lexical) {
    if (!is_lexical_qname(lexical))
        throw InputFault(fmt::format(R"(default attribute "{}" has no valid name)", lexical));
    const std::size_t colon = lexical.find(':');
    if (colon == std::string_view::npos)
        return find(nullptr, intern(lexical));
    return find(intern(lexical.substr(0, colon)), intern(lexical.substr(colon + 1)));
}

void DocumentNames::bind(const WrittenAttribute& declaration) {
    const WrittenName& name = *declaration.name;
    const std::string_view uri = declaration.value;
    // libxml2 has checked those that are written out, but not the defaults.
    if ((name.prefix && (uri.empty() || name.local == xmlns_)) || uri == xmlns_namespace ||
        (uri == xml_namespace) != (name.lexical == "xmlns:xml"))
        throw InputFault(fmt::format(R"("{}" must not be "{}")", name.lexical, excerpt_of(uri)));
    name.uris->push_back(uri.empty() ? nullptr : intern(uri));
    bound_.push_back(name.uris);
}

void DocumentNames::close_scope() {
    for (; bound_.size() > scope_starts_.back(); bound_.pop_back())
        bound_.back()->pop_back();
    scope_starts_.pop_back();
}

const QName& DocumentNames::resolve_element(WrittenName& name) {
    const xmlChar* uri = name.uris->empty() ? nullptr : name.uris->back();
    if (name.prefix && (!uri || name.prefix == xmlns_))
        throw InputFault(fmt::format(R"(namespace prefix "{}" of "{}" is not declared)",
                                     libxml::view(name.prefix), name.lexical));
    if (!name.element || uri != name.uri) {
        name.element = QName(libxml::view(uri), libxml::view(name.prefix), libxml::view(name.local));
        name.uri = uri;
    }
    return name.element;
}

const QName& DocumentNames::resolve_attribute(WrittenName& name) {
    if (name.prefix)
        return resolve_element(name);
    if (!name.unprefixed_attribute)
        name.unprefixed_attribute = QName(name.lexical);
    return name.unprefixed_attribute;
}

}  // namespace xq
