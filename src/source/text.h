// Small jobs on text that several kinds of source share.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "catalog/source_view.h"

namespace xq::source {

// The pieces between any of the separators, trimmed; none is empty.
std::vector<std::string> split(std::string_view text, std::string_view separators);
bool is_digits(std::string_view text);
bool is_printable_ascii(std::string_view text);
std::string as_sentence(std::string message);
// Valid UTF-8 without the characters that XML lacks: U+FFFD stands for the rest.
std::string as_xml_text(std::string_view bytes);

// The words, parted by white space, that a text must have in full to pass the test. A search by words that
// took others would lose matches: "diheme" contains "heme".
std::vector<std::string> whole_words(Search::Test test, std::string_view value);

}  // namespace xq::source
