#include "xdm/parse/xml_parser.h"

#include <libxml/parserInternals.h>

#include <new>
#include <utility>

#include "xdm/parse/libxml.h"

namespace xq {
namespace {

// Never destroyed, since libxml2 may be gone before static objects are.
XmlParser* idle_parser = nullptr;

}  // namespace

std::unique_ptr<XmlParser> XmlParser::take() {
    if (idle_parser)
        return std::unique_ptr<XmlParser>(std::exchange(idle_parser, nullptr));
    xmlInitParser();
    return std::make_unique<XmlParser>();
}

// A DOCTYPE leaves state behind, and names pile up.
void XmlParser::give_back(std::unique_ptr<XmlParser> parser) {
    constexpr std::size_t most_names = 1000;
    constexpr std::size_t most_name_bytes = 64 << 10;
    xmlParserCtxt* context = parser->context_;
    if (idle_parser || context->myDoc || parser->names_.size() > most_names ||
        xmlDictGetUsage(context->dict) > most_name_bytes)
        return;
    xmlCtxtReset(context);
    idle_parser = parser.release();
}

XmlParser::XmlParser() : context_(xmlNewParserCtxt()) {
    if (!context_)
        throw std::bad_alloc();
}

XmlParser::~XmlParser() {
    xmlFreeDoc(context_->myDoc);  // holds only the declared entities
    xmlFreeParserCtxt(context_);
}

void XmlParser::set_input(xmlParserInputBuffer* buffer) {
    xmlParserInput* input = buffer ? xmlNewIOInputStream(context_, buffer, XML_CHAR_ENCODING_NONE) : nullptr;
    if (!input) {
        xmlFreeParserInputBuffer(buffer);
        throw std::bad_alloc();
    }
    inputPush(context_, input);
}

const QName& XmlParser::name(const xmlChar* local, const xmlChar* prefix, const xmlChar* uri) {
    QName& known = names_[{local, prefix, uri}];
    if (!known)
        known = QName(libxml::view(uri), libxml::view(prefix), libxml::view(local));
    return known;
}

std::size_t XmlParser::InternedHash::operator()(const Interned& parts) const noexcept {
    std::size_t hash = 0;
    for (const xmlChar* part : parts)
        hash = hash * 31 + std::hash<const xmlChar*>()(part);
    return hash;
}

}  // namespace xq
