#include "xdm/parse/libxml_dtd.h"

#include <fmt/core.h>
#include <libxml/valid.h>

#include <algorithm>
#include <utility>

#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/parse/libxml.h"

namespace xq::libxml {

// No "<" can occur inside such markup, so the count is in step from each one on.
void check_entity(std::string_view name, std::string_view text, bool is_parameter) {
    bool is_in_markup = is_parameter;
    char open_quote = 0;
    int separators = 0;
    for (const char c : text) {
        check_interrupts();
        if (c == '<') {
            is_in_markup = true;
            open_quote = 0;
            separators = 0;
        } else if (!is_in_markup) {
            continue;
        } else if (open_quote) {
            open_quote = c == open_quote ? '\0' : open_quote;
        } else if (c == '"' || c == '\'') {
            open_quote = c;
        } else if (c == '>') {
            is_in_markup = false;
        } else if ((is_parameter ? c == '|' || c == ',' : c == '=') && ++separators > max_attributes) {
            throw LimitExceeded(
                fmt::format(R"(a tag or declaration in "{}" has more than {} names)", name, max_attributes));
        }
    }
}

void check_declared_attributes(std::string_view element, std::size_t count) {
    if (count > max_attributes)
        throw LimitExceeded(
            fmt::format(R"(DTD declares more than {} attributes for element "{}")", max_attributes, element));
}

void free_enumeration(xmlEnumeration* choices) noexcept {
    while (choices) {
        xmlEnumeration* next = std::exchange(choices->next, nullptr);
        xmlFreeEnumeration(std::exchange(choices, next));
    }
}

// The text is our copy or the parser's, and is not needed again. Zeros are what libxml2 takes for its end.
void cut_entities_short(const xmlParserCtxt& parser, const xmlParserCtxt& document_parser) noexcept {
    for (int index = &parser == &document_parser ? 1 : 0; index < parser.inputNr; ++index) {
        const xmlParserInput& input = *parser.inputTab[index];
        if (input.cur < input.end && input.end[-1] != 0)
            std::fill(const_cast<xmlChar*>(input.cur), const_cast<xmlChar*>(input.end), 0);
    }
}

}  // namespace xq::libxml
