// Bounds on what a DTD can make libxml2 do between two callbacks, and after a failure. It parses an entity
// from memory, without the reads at which a cancel or a limit would be noticed.
#pragma once

#include <libxml/parser.h>

#include <cstddef>
#include <string_view>

namespace xq::libxml {

// Throws LimitExceeded for a tag, or a list in a declaration, with more than max_attributes names.
void check_entity(std::string_view name, std::string_view text, bool is_parameter);

// Throws LimitExceeded for more than max_attributes, whose defaults each start tag would compare in pairs.
void check_declared_attributes(std::string_view element, std::size_t count);

// libxml2's own function would recurse.
void free_enumeration(xmlEnumeration* choices) noexcept;

// Makes the entities that a parser is in end where it stands. A general entity has a parser of its own.
void cut_entities_short(const xmlParserCtxt& parser, const xmlParserCtxt& document_parser) noexcept;

}  // namespace xq::libxml
