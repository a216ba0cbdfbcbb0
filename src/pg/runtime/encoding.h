// The engine's text is UTF-8; the server's is in the database's encoding.
#pragma once

#include <string>
#include <string_view>

#include "pg/compat.h"

namespace xq::pg {

bool needs_conversion(std::string_view text);  // in either direction
std::string to_utf8(std::string_view text);
std::string from_utf8(std::string_view text);  // an error for a character that the encoding lacks
std::string from_utf8_with_references(std::string_view text);  // "&#x20AC;" for such a character
bool can_encode(std::string_view text);

// The bytes of a text, xml or bytea value; in the current memory context, if it had to be fetched.
std::string_view varlena_bytes(Datum value);
Datum bytes_datum(std::string_view bytes);
Datum text_datum(std::string_view utf8);
// Writes a reference for a character that the encoding lacks, where XML allows one.
Datum xml_datum(std::string_view utf8);

}  // namespace xq::pg
