// What the html and xhtml output methods know of HTML's elements and attributes. Names are in lower case.
#pragma once

#include <string_view>

namespace xq {

inline constexpr std::string_view xhtml_namespace = "http://www.w3.org/1999/xhtml";

// XHTML, SVG and MathML, whose elements HTML5 knows only without a prefix.
bool is_html5_namespace(std::string_view uri);

bool is_void_element(std::string_view element, bool html5);
bool is_inline_element(std::string_view element);
bool is_formatted_element(std::string_view element);  // its white space shows
bool is_boolean_attribute(std::string_view attribute);
bool is_uri_attribute(std::string_view element, std::string_view attribute);

}  // namespace xq
