// libxml2 is given the documents written anew from their nodes: without a DOCTYPE, and with locations that
// mean something only to the loader here.
#include "schema/xsd/xsd.h"

#include <fmt/core.h>
#include <libxml/parserInternals.h>
#include <libxml/xmlschemas.h>

#include <algorithm>
#include <array>

#include "schema/document/fault.h"
#include "schema/xsd/xsd_complaint.h"
#include "schema/xsd/xsd_effort.h"
#include "xdm/parse/libxml.h"
#include "xdm/serialize/escape.h"

namespace xq {
namespace {

// Keeps each node on its line, for the messages.
void write_xsd_node(const XsdNode& node, std::string& out, int& line) {
    check_stack();
    for (; line < node.line; ++line)
        out += '\n';
    RefuseInvalidCharacters policy;
    const auto write_attribute = [&](std::string_view name, std::string_view value) {
        out += fmt::format(" {}=\"", name);
        append_escaped(out, value, Escape::attribute, policy);
        out += '"';
    };
    out += '<' + node.tag.lexical();
    for (const auto& [prefix, uri] : node.namespaces)
        write_attribute(prefix.empty() ? "xmlns" : "xmlns:" + prefix, uri);
    for (const auto& [name, value] : node.attributes)
        write_attribute(name, value);
    out += '>';
    for (const XsdNode* child : node.children)
        write_xsd_node(*child, out, line);
    out += "</" + node.tag.lexical() + '>';
}

// While it lives, libxml2 finds these documents and no others.
class XsdDocumentServer {
public:
    struct Served {
        std::string_view label;
        std::string text;
    };

    explicit XsdDocumentServer(const XsdComponents& components) {
        for (const XsdDocument& document : components.documents) {
            Served served{document.label};
            int line = 1;
            write_xsd_node(*document.root, served.text, line);
            documents_.emplace(fmt::format("{}{}", xsd_location_prefix, documents_.size()),
                               std::move(served));
        }
        current = this;
        xmlSetExternalEntityLoader(load);
    }
    XsdDocumentServer(const XsdDocumentServer&) = delete;
    XsdDocumentServer& operator=(const XsdDocumentServer&) = delete;
    ~XsdDocumentServer() {
        xmlSetExternalEntityLoader(previous_);
        current = nullptr;
    }

    const Served* find(std::string_view location) const {
        const auto found = documents_.find(location);
        return found == documents_.end() ? nullptr : &found->second;
    }

private:
    static xmlParserInput* load(const char* location, const char* /*id*/, xmlParserCtxt* parser) noexcept {
        const Served* served = current->find(libxml::view(location));
        xmlParserInput* input =
            served ? xmlNewStringInputStream(parser, libxml::characters(served->text.c_str())) : nullptr;
        if (input)
            input->filename = xmlMemStrdup(location);
        return input;
    }

    static inline const XsdDocumentServer* current = nullptr;  // the loader has no argument for it

    std::map<std::string, Served, std::less<>> documents_;
    xmlExternalEntityLoader previous_ = xmlGetExternalEntityLoader();
};

bool is_unbounded_decimal(const QName& type) {
    constexpr auto names =
        std::to_array<std::string_view>({"decimal", "integer", "nonNegativeInteger", "positiveInteger",
                                         "nonPositiveInteger", "negativeInteger"});
    return type.uri() == xs_namespace && std::find(names.begin(), names.end(), type.local()) != names.end();
}

// `node` names a type by the attribute, or has it as a child.
bool derives_from_decimal(const XsdComponents& components, const XsdNode& node, std::string_view attribute) {
    check_stack();
    const XsdNode* type = components.referenced(node, attribute);
    for (const XsdNode* child : node.children)
        type = child->is_type() ? child : type;
    if (!type)
        return is_unbounded_decimal(node.expand(node.attribute(attribute)));
    const XsdNode* derivation = XsdComponents::derivation_of(*type);
    return derivation && derives_from_decimal(components, *derivation, "base");
}

}  // namespace

void Xsd::Free::operator()(xmlSchema* schema) const {
    xmlSchemaFree(schema);
}

Xsd::Xsd(std::string_view text, const Resources& resources) {
    load_xsd(text, resources, components_);
    limit_compiling_effort(components_);
    compile();
    for (const XsdNode& node : components_.nodes) {
        if ((node.is("element") || node.is("attribute")) &&
            derives_from_decimal(components_, components_.typed_declaration(node), "type"))
            decimal_names_.insert(node.attribute("name"));
    }
}

void Xsd::compile() {
    const libxml::Bracket bracket;
    const XsdDocumentServer server(components_);
    const std::unique_ptr<xmlSchemaParserCtxt, decltype(&xmlSchemaFreeParserCtxt)> parser(
        xmlSchemaNewParserCtxt(fmt::format("{}0", xsd_location_prefix).c_str()), xmlSchemaFreeParserCtxt);
    if (!parser)
        throw std::bad_alloc();
    XsdComplaint complaint;
    xmlSchemaSetParserStructuredErrors(parser.get(), XsdComplaint::record, &complaint);
    compiled_.reset(xmlSchemaParse(parser.get()));
    if (compiled_ && !complaint.is_made)
        return;
    const XsdDocumentServer::Served* served = server.find(complaint.file);
    throw complaint.fault().as_error(
        served ? fmt::format(R"(invalid XML Schema at line {} of "{}")", complaint.line, served->label)
               : "invalid XML Schema");
}

}  // namespace xq
