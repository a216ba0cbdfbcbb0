// The serialization parameters, and the rules for their values.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "xdm/qname.h"
#include "xdm/serialize/encoding.h"

namespace xq {

enum class OutputMethod : std::uint8_t { xml, xhtml, html, text, json, adaptive };

struct OutputParameters {
    // Sets a parameter from its text, as in an option declaration. Raises SEPM0016 for an invalid value, and
    // SESU0007 or SESU0011 for an unsupported one.
    void set(std::string_view name, std::string_view value, const NamespaceBindings& namespaces = {});
    // Raises SEPM0009, SEPM0010 or SESU0013 for parameters that do not go together.
    void check() const;

    // Whether the result is just that of serializer.h.
    bool is_plain() const;
    bool is_markup() const { return method <= OutputMethod::html; }
    bool is_html5() const;

    OutputMethod method = OutputMethod::xml;
    OutputMethod json_node_output_method = OutputMethod::xml;
    bool allow_duplicate_names = false;
    bool byte_order_mark = false;
    bool escape_uri_attributes = true;
    bool include_content_type = true;
    bool indent = false;
    bool omit_xml_declaration = true;
    bool undeclare_prefixes = false;
    std::optional<bool> standalone;
    std::optional<double> html_version;
    std::optional<std::string> item_separator;
    Encoding encoding;
    // An empty string is an absent parameter.
    std::string doctype_public;
    std::string doctype_system;
    std::string media_type;
    std::string normalization_form;
    std::string version;
    std::vector<QName> cdata_section_elements;
    std::vector<QName> suppress_indentation;
    std::map<char32_t, std::string> character_map;
};

struct OutputParameter {
    std::string_view name;
    std::string_view type;  // of its entry in the map that fn:serialize takes
    void (*set)(OutputParameters&, std::string_view value, const NamespaceBindings&);
};

// All but use-character-maps, which has no form as text.
std::span<const OutputParameter> output_parameter_table();
const OutputParameter* find_output_parameter(std::string_view name);  // or null

}  // namespace xq
