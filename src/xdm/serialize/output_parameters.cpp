#include "xdm/serialize/output_parameters.h"

#include <fmt/core.h>

#include <algorithm>

#include "xdm/ascii.h"
#include "xdm/atomic/atomic.h"
#include "xdm/characters.h"
#include "xdm/error.h"

namespace xq {
namespace {

using Parameters = OutputParameters;
using Text = std::string_view;
using Namespaces = const NamespaceBindings&;

// OutputParameters::set() puts the message in, since it knows the parameter's name.
[[noreturn]] void expected(std::string_view what, std::string_view code = "SEPM0016") {
    throw Error(code, "").with_hint(fmt::format("It must be {}.", what));
}

bool parse_boolean(Text value) {
    const Text word = trim_space(value);
    if (word == "yes" || word == "true" || word == "1")
        return true;
    if (word == "no" || word == "false" || word == "0")
        return false;
    expected("yes or no");
}

QName parse_name(Text name, Namespaces namespaces) {
    const std::size_t brace = name.find('}');
    if (name.starts_with("Q{") && brace != Text::npos && is_ncname(name.substr(brace + 1)))
        return {name.substr(2, brace - 2), {}, name.substr(brace + 1)};
    if (!is_lexical_qname(name))
        expected("a list of element names");
    const std::size_t colon = name.find(':');
    const Text prefix = colon == Text::npos ? Text() : name.substr(0, colon);
    const Text uri = find_namespace(namespaces, prefix);
    if (uri.empty() && !prefix.empty())
        expected("a list of names whose prefixes are declared");
    return {uri, prefix, name.substr(colon + 1)};
}

std::optional<OutputMethod> find_method(Text value) {
    constexpr Text names[] = {"xml", "xhtml", "html", "text", "json", "adaptive"};
    Text word = trim_space(value);
    if (word.starts_with("Q{}"))
        word.remove_prefix(3);
    const auto* found = std::find(std::begin(names), std::end(names), word);
    return found == std::end(names) ? std::nullopt : std::optional(static_cast<OutputMethod>(found - names));
}

template <bool Parameters::*member>
void set_boolean(Parameters& parameters, Text value, Namespaces) {
    parameters.*member = parse_boolean(value);
}

template <std::vector<QName> Parameters::*member>
void set_names(Parameters& parameters, Text value, Namespaces namespaces) {
    const std::string list = collapse_space(value);
    (parameters.*member).clear();
    for (std::size_t start = 0; start < list.size();) {
        const std::size_t end = std::min(list.find(' ', start), list.size());
        (parameters.*member).push_back(parse_name(Text(list).substr(start, end - start), namespaces));
        start = end + 1;
    }
}

void set_method(Parameters& parameters, Text value, Namespaces) {
    const std::optional<OutputMethod> method = find_method(value);
    if (!method)
        expected("xml, xhtml, html, text, json or adaptive");
    parameters.method = *method;
}

void set_node_method(Parameters& parameters, Text value, Namespaces) {
    const std::optional<OutputMethod> method = find_method(value);
    if (!method || *method > OutputMethod::text)
        expected("xml, xhtml, html or text");
    parameters.json_node_output_method = *method;
}

void set_doctype_public(Parameters& parameters, Text value, Namespaces) {
    const auto is_allowed = [](char c) {
        return is_ascii_alphanumeric(c) || Text(" \r\n-'()+,./:=?;!*#@$_%").find(c) != Text::npos;
    };
    if (!std::all_of(value.begin(), value.end(), is_allowed))
        expected("a public identifier");
    parameters.doctype_public = value;
}

void set_doctype_system(Parameters& parameters, Text value, Namespaces) {
    if (value.find('"') != Text::npos && value.find('\'') != Text::npos)
        expected("free of either single or double quotes");
    parameters.doctype_system = value;
}

void set_encoding(Parameters& parameters, Text value, Namespaces) {
    std::optional<Encoding> encoding = Encoding::find(trim_space(value));
    if (!encoding)
        expected("the name of an encoding, such as UTF-8 or ISO-8859-1", "SESU0007");
    parameters.encoding = std::move(*encoding);
}

void set_html_version(Parameters& parameters, Text value, Namespaces) {
    const std::optional<Decimal> number = Decimal::parse(trim_space(value));
    if (!number)
        expected("a number");
    parameters.html_version = number->to_double();
}

void set_normalization_form(Parameters& parameters, Text value, Namespaces) {
    const Text form = trim_space(value);
    if (form != "none" && form != "NFC" && form != "NFD" && form != "NFKC" && form != "NFKD")
        expected("NFC, NFD, NFKC, NFKD or none", is_nmtoken(form) ? "SESU0011" : "SEPM0016");
    parameters.normalization_form = form == "none" ? "" : form;
}

void set_standalone(Parameters& parameters, Text value, Namespaces) {
    parameters.standalone = trim_space(value) == "omit" ? std::nullopt : std::optional(parse_boolean(value));
}

constexpr OutputParameter table[] = {
    {"allow-duplicate-names", "xs:boolean?", set_boolean<&Parameters::allow_duplicate_names>},
    {"byte-order-mark", "xs:boolean?", set_boolean<&Parameters::byte_order_mark>},
    {"cdata-section-elements", "xs:QName*", set_names<&Parameters::cdata_section_elements>},
    {"doctype-public", "xs:string?", set_doctype_public},
    {"doctype-system", "xs:string?", set_doctype_system},
    {"encoding", "xs:string?", set_encoding},
    {"escape-uri-attributes", "xs:boolean?", set_boolean<&Parameters::escape_uri_attributes>},
    {"html-version", "xs:decimal?", set_html_version},
    {"include-content-type", "xs:boolean?", set_boolean<&Parameters::include_content_type>},
    {"indent", "xs:boolean?", set_boolean<&Parameters::indent>},
    {"item-separator", "xs:string?", [](Parameters& p, Text value, Namespaces) { p.item_separator = value; }},
    {"json-node-output-method", "xs:anyAtomicType?", set_node_method},
    {"media-type", "xs:string?", [](Parameters& p, Text value, Namespaces) { p.media_type = value; }},
    {"method", "xs:anyAtomicType?", set_method},
    {"normalization-form", "xs:string?", set_normalization_form},
    {"omit-xml-declaration", "xs:boolean?", set_boolean<&Parameters::omit_xml_declaration>},
    {"standalone", "xs:boolean?", set_standalone},
    {"suppress-indentation", "xs:QName*", set_names<&Parameters::suppress_indentation>},
    {"undeclare-prefixes", "xs:boolean?", set_boolean<&Parameters::undeclare_prefixes>},
    {"version", "xs:string?", [](Parameters& p, Text value, Namespaces) { p.version = trim_space(value); }},
};

// Zero when it is not a number.
double requested_html_version(const Parameters& parameters) {
    if (parameters.html_version)
        return *parameters.html_version;
    if (parameters.method != OutputMethod::html || parameters.version.empty())
        return 5;
    return Decimal::parse(parameters.version).value_or(Decimal()).to_double();
}

}  // namespace

std::span<const OutputParameter> output_parameter_table() {
    return table;
}

const OutputParameter* find_output_parameter(std::string_view name) {
    const auto* found = std::find_if(std::begin(table), std::end(table),
                                     [name](const OutputParameter& row) { return row.name == name; });
    return found == std::end(table) ? nullptr : found;
}

void OutputParameters::set(std::string_view name, std::string_view value,
                           const NamespaceBindings& namespaces) {
    const OutputParameter* parameter = find_output_parameter(name);
    if (!parameter)
        throw Error("SEPM0016", fmt::format("{} is not a serialization parameter", quote_value(name)));
    try {
        parameter->set(*this, value, namespaces);
    } catch (Error& error) {
        error.message =
            fmt::format(R"(invalid value {} for serialization parameter "{}")", quote_value(value), name);
        throw;
    }
}

void OutputParameters::check() const {
    if (method == OutputMethod::html || method == OutputMethod::xhtml) {
        if (const double number = requested_html_version(*this); number < 1 || number > 5)
            throw Error("SESU0013", "unsupported version of HTML").with_hint("Use 4.01 or 5.0.");
    }
    if (method != OutputMethod::xml && method != OutputMethod::xhtml)
        return;
    const bool is_xml10 = version.empty() || version == "1.0";
    if (!is_xml10 && version != "1.1")
        throw Error("SESU0013", fmt::format("unsupported version {} of XML", quote_value(version)));
    if (omit_xml_declaration && (standalone || (!is_xml10 && !doctype_system.empty()))) {
        throw Error("SEPM0009", fmt::format(R"(serialization parameter "{}" needs an XML declaration)",
                                            standalone ? "standalone" : "version"))
            .with_hint(R"(Set "omit-xml-declaration" to no.)");
    }
    if (undeclare_prefixes && is_xml10)
        throw Error("SEPM0010", R"(serialization parameter "undeclare-prefixes" needs XML 1.1)");
}

bool OutputParameters::is_plain() const {
    return method == OutputMethod::xml && !indent && omit_xml_declaration && !byte_order_mark &&
           !standalone && !undeclare_prefixes && !item_separator && encoding.is_unicode() &&
           doctype_system.empty() && normalization_form.empty() && (version.empty() || version == "1.0") &&
           cdata_section_elements.empty() && character_map.empty();
}

bool OutputParameters::is_html5() const {
    return (method == OutputMethod::html || method == OutputMethod::xhtml) &&
           requested_html_version(*this) >= 5;
}

}  // namespace xq
