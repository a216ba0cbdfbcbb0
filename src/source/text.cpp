#include "source/text.h"

#include <algorithm>

#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq::source {

std::vector<std::string> split(std::string_view text, std::string_view separators) {
    std::vector<std::string> pieces;
    for (std::size_t start = 0; start < text.size();) {
        check_interrupts();
        const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
        if (const std::string_view piece = trim_space(text.substr(start, end - start)); !piece.empty())
            pieces.emplace_back(piece);
        start = end + 1;
    }
    return pieces;
}

bool is_digits(std::string_view text) {
    return !text.empty() && is_all_digits(text);
}

bool is_printable_ascii(std::string_view text) {
    return std::all_of(text.begin(), text.end(), [](char c) { return c >= ' ' && c <= '~'; });
}

std::string as_sentence(std::string message) {
    message.replace(0, 1, ascii_upper(message.substr(0, 1)));
    return message.ends_with('.') ? message : message + '.';
}

std::string as_xml_text(std::string_view bytes) {
    std::string text;
    for (std::size_t position = 0; position < bytes.size();) {
        const char32_t c = decode_utf8(bytes, position);
        append_utf8(text, is_xml_character(c) ? c : replacement_character);
    }
    return text;
}

std::vector<std::string> whole_words(Search::Test test, std::string_view value) {
    using enum Search::Test;
    std::vector<std::string> words = split(value, " \t\r\n");
    if (words.empty() || test == at_least || test == at_most)
        return {};
    if ((test == contains || test == starts_with) && !is_xml_space(value.back()))
        words.pop_back();
    if ((test == contains || test == ends_with) && !is_xml_space(value.front()) && !words.empty())
        words.erase(words.begin());
    return words;
}

}  // namespace xq::source
