// Checks a stream of events against an XML Schema, through libxml2.
#pragma once

#include <libxml/xmlschemas.h>

#include <deque>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "schema/document/fault.h"
#include "schema/document/names.h"
#include "schema/xsd/xsd.h"
#include "schema/xsd/xsd_complaint.h"

namespace xq {

// It only watches, so the schema's defaults never reach the document. Use it inside libxml2's bracket, with
// names that have been resolved. All throw InputFault.
class XsdValidator {
public:
    explicit XsdValidator(const Xsd& xsd);

    void start_element(const WrittenName& name, std::span<const WrittenAttribute> attributes);
    void end_element();
    void text(std::string_view piece);

private:
    struct OpenElement {
        const xmlChar* local;
        const xmlChar* prefix;
        const xmlChar* uri;
    };

    std::string_view checkable(const xmlChar* name, std::string_view value);
    void pass_text();
    void check() const;

    const Xsd& xsd_;
    XsdComplaint complaint_;
    std::unique_ptr<xmlSchemaValidCtxt, decltype(&xmlSchemaFreeValidCtxt)> context_;
    xmlSAXHandler* handler_ = nullptr;
    void* handler_data_ = nullptr;
    std::unique_ptr<xmlSchemaSAXPlugStruct, decltype(&xmlSchemaSAXUnplug)> plug_;
    std::vector<OpenElement> open_;
    std::string text_;  // libxml2 would take quadratic time to join the pieces
    std::vector<const xmlChar*> namespaces_;
    std::vector<const xmlChar*> attributes_;
    std::deque<std::string> shortened_;
};

}  // namespace xq
