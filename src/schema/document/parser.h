// Parses and validates a document of any size, in memory that does not grow with it.
#pragma once

#include <cstddef>
#include <cstdint>

#include "schema/document/input.h"
#include "schema/schema.h"
#include "xdm/tree/xml_events.h"

namespace xq {

enum class InputForm : std::uint8_t {
    file,  // as saved: in any encoding, and perhaps gzipped
    utf8,  // decoded already, so that a declared encoding is ignored
};

inline constexpr std::size_t max_document_depth = 10'000;

// Raises FODC0006 for a malformed or invalid document, perhaps after some of its events. The stream and the
// receiver of the events are called outside libxml2: they may run SQL, parse other documents, and throw.
// There is no text outside the root element, and no empty text.
void parse_document(ByteStream& stream, InputForm form, const Schema& schema, XmlEvents& events);

}  // namespace xq
