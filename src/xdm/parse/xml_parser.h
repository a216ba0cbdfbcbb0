// A libxml2 parser, with the names that it has met.
//
// Setting one up takes longer than reading a short text, so one that has only read such texts is used again.
#pragma once

#include <libxml/parser.h>

#include <array>
#include <cstddef>
#include <memory>
#include <unordered_map>

#include "xdm/qname.h"

namespace xq {

class XmlParser {
public:
    static std::unique_ptr<XmlParser> take();
    static void give_back(std::unique_ptr<XmlParser> parser);  // only after a parse without errors

    XmlParser();
    XmlParser(const XmlParser&) = delete;
    XmlParser& operator=(const XmlParser&) = delete;
    ~XmlParser();

    xmlParserCtxt* context() const { return context_; }
    void set_input(xmlParserInputBuffer* buffer);  // takes it over; null stands for a lack of memory

    // The parser interns these strings, so their addresses identify a name.
    const QName& name(const xmlChar* local, const xmlChar* prefix, const xmlChar* uri);

private:
    using Interned = std::array<const xmlChar*, 3>;
    struct InternedHash {
        std::size_t operator()(const Interned& parts) const noexcept;
    };

    xmlParserCtxt* context_;
    std::unordered_map<Interned, QName, InternedHash> names_;
};

}  // namespace xq
