// UTF-8, and XML's classes of characters and names.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace xq {

inline constexpr char32_t replacement_character = 0xFFFD;

// Reads the character at `position`, which must lie inside the text, and moves past it.
// A malformed byte reads as U+FFFD.
char32_t decode_utf8(std::string_view text, std::size_t& position);
void append_utf8(std::string& out, char32_t character);
std::size_t count_characters(std::string_view text);

constexpr bool is_xml_space(char32_t c) {
    return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

// The Char production of XML 1.0.
constexpr bool is_xml_character(char32_t c) {
    if (c < 0x20)
        return is_xml_space(c);
    return c < 0xD800 || (c >= 0xE000 && c <= 0xFFFD) || (c >= 0x10000 && c <= 0x10FFFF);
}

// Both leave out the colon.
bool is_name_start_character(char32_t c);
bool is_name_character(char32_t c);

bool is_ncname(std::string_view text);
bool is_lexical_qname(std::string_view text);  // an NCName, or two joined by a colon
bool is_name(std::string_view text);           // colons allowed anywhere
bool is_nmtoken(std::string_view text);

bool is_all_space(std::string_view text);
std::string_view trim_space(std::string_view text);
std::string collapse_space(std::string_view text);  // as fn:normalize-space

}  // namespace xq
