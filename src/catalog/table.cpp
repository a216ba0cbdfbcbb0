#include "catalog/table.h"

#include <fmt/core.h>
#include <libxml/chvalid.h>
#include <strings.h>

#include "xdm/characters.h"

namespace xq {
namespace {

// SQL/XML keeps to the narrower classes of XML 1.0's fourth edition, which every parser accepts.
bool may_start_name(char32_t c) {
    return c == '_' || xmlIsBaseChar(c) || xmlIsIdeographic(c);
}

bool may_continue_name(char32_t c) {
    return may_start_name(c) || c == '.' || c == '-' || xmlIsDigit(c) || xmlIsCombining(c) ||
           xmlIsExtender(c);
}

}  // namespace

std::string xml_name(std::string_view identifier) {
    const bool is_reserved = identifier.size() >= 3 && strncasecmp(identifier.data(), "xml", 3) == 0;
    std::string name;
    for (std::size_t position = 0; position < identifier.size();) {
        const bool is_first = position == 0;
        const bool looks_escaped = identifier.substr(position).starts_with("_x");
        const char32_t c = decode_utf8(identifier, position);
        const bool is_allowed = is_first ? may_start_name(c) && !is_reserved : may_continue_name(c);
        if (is_allowed && !looks_escaped)
            append_utf8(name, c);
        else
            name += fmt::format("_x{:04X}_", static_cast<std::uint32_t>(c));
    }
    return name;
}

}  // namespace xq
