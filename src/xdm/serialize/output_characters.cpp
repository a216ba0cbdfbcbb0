#include "xdm/serialize/output_characters.h"

#include <fmt/core.h>

#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/serialize/json_text.h"
#include "xdm/unicode.h"

namespace xq {

void CharacterWriter::write(std::string_view text, TextPlace place) {
    const auto& map = parameters_.character_map;
    std::size_t written = 0;
    for (std::size_t position = 0; !map.empty() && position < text.size();) {
        check_interrupts();
        const std::size_t start = position;
        if (const auto found = map.find(decode_utf8(text, position)); found != map.end()) {
            write_unmapped(text.substr(written, start - written), place);
            escape(found->second, TextPlace::plain);
            written = position;
        }
    }
    write_unmapped(text.substr(written), place);
}

void CharacterWriter::write_unmapped(std::string_view text, TextPlace place) {
    if (parameters_.normalization_form.empty())
        escape(text, place);
    else
        escape(to_normal_form(text, parameters_.normalization_form), place);
}

void CharacterWriter::escape(std::string_view text, TextPlace place) {
    std::size_t written = 0;
    for (std::size_t position = 0; position < text.size();) {
        if (place != TextPlace::json && text[position] >= ' ' && text[position] < '\x7F') {
            ++position;
            continue;
        }
        check_interrupts();
        const std::size_t start = position;
        if (const char32_t character = decode_utf8(text, position); needs_reference(character, place)) {
            write_run(text.substr(written, start - written), place);
            write_reference(character, place);
            written = position;
        }
    }
    write_run(text.substr(written), place);
}

bool CharacterWriter::needs_reference(char32_t c, TextPlace place) const {
    if (place == TextPlace::json)
        return needs_json_escape(c) || !parameters_.encoding.has(c);
    if (place == TextPlace::plain)
        return !parameters_.encoding.has(c);
    if (!is_xml_character(c))
        return false;  // it is for the policy
    const bool is_high_control = c >= 0x7F && c <= 0x9F;
    if (is_high_control && parameters_.method == OutputMethod::html && !parameters_.is_html5())
        throw Error("SERE0014", fmt::format("character U+{:04X} is not allowed in HTML 4", std::uint32_t{c}));
    const bool has_escapes = place != TextPlace::markup && place != TextPlace::script;
    return !parameters_.encoding.has(c) || (has_escapes && (is_high_control || c == '\r' || c == 0x2028));
}

void CharacterWriter::write_run(std::string_view text, TextPlace place) {
    switch (place) {
    case TextPlace::content:
        return append_escaped(out_, text, Escape::text, policy_);
    case TextPlace::attribute:
        return append_escaped(out_, text, Escape::attribute, policy_);
    case TextPlace::html_attribute:
        for (std::size_t position = 0; position < text.size();) {
            if (text[position] == '<' || text.substr(position).starts_with("&{")) {
                append_escaped(out_, text.substr(0, position), Escape::attribute, policy_);
                out_ += text[position];
                text.remove_prefix(std::exchange(position, 0) + 1);
            } else {
                ++position;
            }
        }
        return append_escaped(out_, text, Escape::attribute, policy_);
    case TextPlace::cdata:
        while (!text.empty()) {
            check_interrupts();
            const std::size_t terminator = text.find("]]>");
            const std::size_t length = terminator == std::string_view::npos ? text.size() : terminator + 2;
            out_ += "<![CDATA[";
            append_escaped(out_, text.substr(0, length), Escape::none, policy_);
            out_ += "]]>";
            text.remove_prefix(length);
        }
        return;
    case TextPlace::markup:
    case TextPlace::script:
        return append_escaped(out_, text, Escape::none, policy_);
    case TextPlace::plain:
    case TextPlace::json:
        out_ += text;
    }
}

void CharacterWriter::write_reference(char32_t character, TextPlace place) {
    if (place == TextPlace::json)
        return append_json_escape(out_, character);
    if (place == TextPlace::markup || place == TextPlace::script || place == TextPlace::plain) {
        throw Error("SERE0008", fmt::format(R"(encoding "{}" has no character U+{:04X})",
                                            parameters_.encoding.name(), std::uint32_t{character}))
            .with_detail("A character reference cannot stand in this place.");
    }
    out_ += fmt::format("&#x{:X};", std::uint32_t{character});
}

}  // namespace xq
