// The lexical forms of floating-point and binary values.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace xq {

// These take no white space around the text. A number beyond the type's range is infinite, or zero.
std::optional<double> parse_double(std::string_view text);
std::optional<float> parse_float(std::string_view text);
std::optional<std::string> parse_hex(std::string_view text);
std::optional<std::string> parse_base64(std::string_view text);

// The canonical text, as by a cast to xs:string.
void append_double(std::string& out, double value);
void append_float(std::string& out, float value);
void append_hex(std::string& out, std::string_view octets);
void append_base64(std::string& out, std::string_view octets);

}  // namespace xq
