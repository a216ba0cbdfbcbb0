// The documents of an XML Schema as small trees, and the components that they name.
//
// libxml2 validates, but keeps its own model of the components private.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "schema/grammar.h"
#include "schema/schema_resources.h"

namespace xq {

struct XsdDocument;

// An element of a schema document. Annotations and foreign attributes are left out.
struct XsdNode {
    std::string_view attribute(std::string_view name) const;  // trimmed, and empty where absent
    bool is_true(std::string_view name) const { return attribute(name) == "true" || attribute(name) == "1"; }
    bool is(std::string_view kind) const { return tag.local() == kind; }
    bool is_type() const { return is("complexType") || is("simpleType"); }
    bool is_global() const { return parent && (parent->is("schema") || parent->is("redefine")); }
    const XsdNode* child(std::string_view kind) const;
    QName expand(std::string_view lexical) const;
    QName declared_name() const;

    std::size_t index = 0;  // in XsdComponents::nodes
    QName tag;
    int line = 0;
    NamespaceBindings namespaces;
    std::map<std::string, std::string, std::less<>> attributes;
    std::vector<XsdNode*> children;
    const XsdNode* parent = nullptr;
    const XsdDocument* document = nullptr;
    const XsdNode* redefined = nullptr;  // the component that this one replaces
};

// One without a target namespace is read again for each namespace that includes it.
struct XsdDocument {
    std::string label;  // the name of its resource
    XsdNode* root = nullptr;
    std::string target_namespace;
    bool is_chameleon = false;
};

struct XsdComponents {
    // The global component that an attribute of `from` names. Null for a built-in type.
    const XsdNode* referenced(const XsdNode& from, std::string_view attribute) const;
    const XsdNode* find(std::string_view space, const QName& name) const;

    // The restriction or extension in a type's definition, if any.
    static const XsdNode* derivation_of(const XsdNode& type);
    // The node that gives an element or attribute its type, by its attribute "type" or by a child.
    const XsdNode& typed_declaration(const XsdNode& declaration) const;
    const XsdNode* type_of(const XsdNode& declaration) const;  // null for a built-in one

    using Key = std::tuple<std::string, std::string, std::string>;  // symbol space, URI and local name
    static Key key_of(const XsdNode& global);

    std::deque<XsdDocument> documents;  // the first is the main one
    std::deque<XsdNode> nodes;
    std::map<Key, const XsdNode*> globals;
};

// Each schemaLocation is replaced by this and the number of its document.
inline constexpr std::string_view xsd_location_prefix = "resource:";

// Adds a document with its nodes, but not what it includes. Raises FODC0006.
XsdDocument& read_xsd_document(std::string_view label, std::string_view text, const Resources& resources,
                               XsdComponents& components);

// Reads the main document and all that it includes, imports and redefines. Raises FODC0006.
void load_xsd(std::string_view text, const Resources& resources, XsdComponents& components);

// The components must have passed libxml2's checks. `root` may be empty. Raises FODC0006.
Grammar xsd_grammar(const XsdComponents& components, std::string_view root);

}  // namespace xq
