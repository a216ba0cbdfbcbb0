#include "catalog/invalid_characters.h"

#include <fmt/core.h>

#include "xdm/characters.h"
#include "xdm/error.h"

namespace xq {

void InvalidCharacters::note(std::string_view text, const std::string& origin) {
    if (replace_)
        return;
    constexpr unsigned char first_byte_of_fffe = 0xEF;
    for (std::size_t position = 0; position < text.size();) {
        const auto byte = static_cast<unsigned char>(text[position]);
        if (byte >= ' ' && byte != first_byte_of_fffe)
            ++position;
        else if (const char32_t character = decode_utf8(text, position); !is_xml_character(character))
            origins_[character] = origin;
    }
}

std::string_view InvalidCharacters::substitute(char32_t character) {
    if (replace_)
        return "\uFFFD";

    std::string origin = "the result";
    if (current_origin_)
        origin = *current_origin_;
    else if (const auto noted = origins_.find(character); noted != origins_.end())
        origin = noted->second;
    throw Error("SERE0006", fmt::format("{} holds the character U+{:04X}, which XML does not allow", origin,
                                        static_cast<std::uint32_t>(character)))
        .with_hint("Set \"xquery_wrapper.invalid_characters\" to \"replace\" to write U+FFFD in its place.");
}

}  // namespace xq
