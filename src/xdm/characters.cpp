#include "xdm/characters.h"

#include <algorithm>
#include <span>

namespace xq {
namespace {

struct Range {
    char32_t first;
    char32_t last;
};

constexpr Range name_start_ranges[] = {
    {'a', 'z'},       {'A', 'Z'},       {'_', '_'},       {0xC0, 0xD6},     {0xD8, 0xF6},
    {0xF8, 0x2FF},    {0x370, 0x37D},   {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F},
    {0x2C00, 0x2FEF}, {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF},
};

constexpr Range other_name_ranges[] = {
    {'0', '9'}, {'-', '.'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}};

bool contains(std::span<const Range> ranges, char32_t c) {
    return std::any_of(ranges.begin(), ranges.end(),
                       [c](Range range) { return c >= range.first && c <= range.last; });
}

bool is_continuation(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0) == 0x80;
}

bool is_space_byte(char byte) {
    return is_xml_space(static_cast<unsigned char>(byte));
}

}  // namespace

char32_t decode_utf8(std::string_view text, std::size_t& position) {
    const auto lead = static_cast<unsigned char>(text[position++]);
    if (lead < 0x80)
        return lead;
    if (lead < 0xC2 || lead > 0xF4)
        return replacement_character;

    const std::size_t trailing = 1 + std::size_t{lead >= 0xE0} + std::size_t{lead >= 0xF0};
    if (text.size() - position < trailing)
        return replacement_character;
    char32_t character = lead & (0x3FU >> trailing);
    for (const char byte : text.substr(position, trailing)) {
        if (!is_continuation(byte))
            return replacement_character;
        character = character << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    constexpr char32_t least[] = {0, 0x80, 0x800, 0x10000};
    if (character < least[trailing] || character > 0x10FFFF || (character >= 0xD800 && character < 0xE000))
        return replacement_character;
    position += trailing;
    return character;
}

void append_utf8(std::string& out, char32_t character) {
    if (character < 0x80) {
        out += static_cast<char>(character);
        return;
    }
    constexpr char32_t lead_marks[] = {0, 0xC0, 0xE0, 0xF0};
    int trailing = 1 + int{character >= 0x800} + int{character >= 0x10000};
    out += static_cast<char>(lead_marks[trailing] | character >> (6 * trailing));
    while (trailing-- > 0)
        out += static_cast<char>(0x80 | (character >> (6 * trailing) & 0x3F));
}

std::size_t count_characters(std::string_view text) {
    std::size_t count = 0;
    for (const char byte : text)
        count += is_continuation(byte) ? 0 : 1;
    return count;
}

bool is_name_start_character(char32_t c) {
    return contains(name_start_ranges, c);
}

bool is_name_character(char32_t c) {
    return is_name_start_character(c) || contains(other_name_ranges, c);
}

bool is_nmtoken(std::string_view text) {
    for (std::size_t position = 0; position < text.size();) {
        const char32_t c = decode_utf8(text, position);
        if (c != ':' && !is_name_character(c))
            return false;
    }
    return !text.empty();
}

bool is_name(std::string_view text) {
    std::size_t position = 0;
    return is_nmtoken(text) && (text[0] == ':' || is_name_start_character(decode_utf8(text, position)));
}

bool is_ncname(std::string_view text) {
    return is_name(text) && text.find(':') == std::string_view::npos;
}

bool is_lexical_qname(std::string_view text) {
    const std::size_t colon = text.find(':');
    if (colon == std::string_view::npos)
        return is_name(text);
    return is_ncname(text.substr(0, colon)) && is_ncname(text.substr(colon + 1));
}

bool is_all_space(std::string_view text) {
    return std::all_of(text.begin(), text.end(), is_space_byte);
}

std::string_view trim_space(std::string_view text) {
    while (!text.empty() && is_space_byte(text.front()))
        text.remove_prefix(1);
    while (!text.empty() && is_space_byte(text.back()))
        text.remove_suffix(1);
    return text;
}

std::string collapse_space(std::string_view text) {
    std::string collapsed;
    collapsed.reserve(text.size());
    for (const char byte : trim_space(text)) {
        if (!is_space_byte(byte))
            collapsed += byte;
        else if (collapsed.back() != ' ')
            collapsed += ' ';
    }
    return collapsed;
}

}  // namespace xq
