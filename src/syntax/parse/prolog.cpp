// The head of a module: version, setters, namespace declarations and imports.
#include <fmt/core.h>

#include <algorithm>

#include "syntax/parse/grammar.h"
#include "xdm/ascii.h"

namespace xq {
namespace {

bool is_encoding_name(std::string_view name) {
    return !name.empty() && is_ascii_letter(name.front()) &&
           std::all_of(name.begin(), name.end(),
                       [](char c) { return is_ascii_alphanumeric(c) || c == '.' || c == '_' || c == '-'; });
}

bool is_xml_or_xmlns_namespace(std::string_view uri) {
    return uri == xml_namespace || uri == xmlns_namespace;
}

}  // namespace

void Parser::parse_version() {
    if (!scanner_.at("xquery", "version") && !scanner_.at("xquery", "encoding"))
        return;
    scanner_.expect("xquery");
    if (scanner_.accept("version")) {
        const std::size_t start = scanner_.token_start();
        const std::string version = scanner_.string_literal("a version in quotes");
        if (version != "1.0" && version != "3.0" && version != "3.1") {
            throw Error("XQST0031", fmt::format("XQuery version \"{}\" is not supported", version))
                .at(scanner_.span_from(start))
                .with_hint(R"(The supported versions are "1.0", "3.0" and "3.1".)");
        }
    }
    if (scanner_.accept("encoding")) {
        const std::size_t start = scanner_.token_start();
        const std::string encoding = scanner_.string_literal("an encoding in quotes");
        if (!is_encoding_name(encoding))
            report("XQST0087", fmt::format("\"{}\" is not an encoding name", encoding),
                   scanner_.span_from(start));
    }
    scanner_.expect(";");
}

bool Parser::parse_module_declaration() {
    const std::size_t start = scanner_.token_start();
    if (!scanner_.accept("module", "namespace"))
        return false;
    parse_namespace_declaration();
    unit_.target_namespace = namespaces_->back().uri;
    if (unit_.target_namespace.empty())
        report("XQST0088", "a module's namespace must not be empty", scanner_.span_from(start));
    scanner_.expect(";");
    return true;
}

void Parser::parse_prolog() {
    while (parse_setup_declaration())
        scanner_.expect(";");
    // Only now, since the base URI may be declared after it.
    if (std::string& collation = unit_.prolog.default_collation; default_collation_place_)
        collation = resolve_collation(collation, *default_collation_place_, "XQST0038");
    while (parse_declaration())
        scanner_.expect(";");
    const std::size_t start = scanner_.token_start();
    if (parse_setup_declaration()) {
        throw syntax_error("declaration comes too late in the prolog", scanner_.span_from(start))
            .with_hint("Namespaces, imports and settings come before all variables, functions and options.");
    }
    unit_.prolog.namespaces = namespaces_;
}

bool Parser::parse_setup_declaration() {
    const std::size_t start = scanner_.token_start();
    if (scanner_.at("import", "schema") || scanner_.at("import", "module")) {
        parse_import(start);
        return true;
    }
    const Scanner::Mark before = scanner_.mark();
    if (scanner_.accept("declare") && parse_setter(start))
        return true;
    scanner_.rewind(before);
    return false;
}

bool Parser::parse_setter(std::size_t start) {
    Prolog& prolog = unit_.prolog;
    if (scanner_.accept("namespace")) {
        parse_namespace_declaration();
    } else if (scanner_.accept("default")) {
        parse_default_declaration(start);
    } else if (scanner_.accept("boundary-space")) {
        preserves_boundary_space_ = scanner_.expect_either("preserve", "strip");
        declare_once("boundary-space", "XQST0068", start);
    } else if (scanner_.accept("base-uri")) {
        prolog.base_uri = scanner_.uri_literal();
        declare_once("base-uri", "XQST0032", start);
    } else if (scanner_.accept("construction")) {
        prolog.strip_types = scanner_.expect_either("strip", "preserve");
        declare_once("construction", "XQST0067", start);
    } else if (scanner_.accept("ordering")) {
        scanner_.expect_either("ordered", "unordered");
        declare_once("ordering", "XQST0065", start);
    } else if (scanner_.accept("copy-namespaces")) {
        prolog.preserve_namespaces = scanner_.expect_either("preserve", "no-preserve");
        scanner_.expect(",");
        prolog.inherit_namespaces = scanner_.expect_either("inherit", "no-inherit");
        declare_once("copy-namespaces", "XQST0055", start);
    } else if (scanner_.accept("revalidation")) {
        parse_revalidation(start);
    } else if (scanner_.accept("decimal-format")) {
        parse_decimal_format(resolve(scanner_.name("a name for the decimal format")), start);
    } else {
        return false;
    }
    return true;
}

void Parser::parse_default_declaration(std::size_t start) {
    if (scanner_.accept("collation")) {
        unit_.prolog.default_collation = scanner_.uri_literal();
        default_collation_place_ = scanner_.span_from(start);
        declare_once("default collation", "XQST0038", start);
    } else if (scanner_.accept("order")) {
        scanner_.expect("empty");
        empty_greatest_ = scanner_.expect_either("greatest", "least");
        declare_once("default order", "XQST0069", start);
    } else if (scanner_.accept("decimal-format")) {
        parse_decimal_format({}, start);
    } else {
        const bool is_for_elements = scanner_.accept("element");
        if (!is_for_elements && !scanner_.accept("function"))
            scanner_.fail(R"("element", "function", "collation", "order" or "decimal-format")");
        scanner_.expect("namespace");
        std::string uri = scanner_.uri_literal();
        if (is_xml_or_xmlns_namespace(uri))
            report("XQST0070", fmt::format("\"{}\" cannot be a default namespace", uri),
                   scanner_.span_from(start));
        declare_once(is_for_elements ? "default element namespace" : "default function namespace", "XQST0066",
                     start);
        if (is_for_elements)
            bind_prefixes({{"", std::move(uri)}});
        else
            function_namespace_ = std::move(uri);
    }
}

void Parser::parse_import(std::size_t start) {
    scanner_.expect("import");
    const bool is_schema = scanner_.expect_either("schema", "module");
    std::string uri;
    if (scanner_.accept("namespace")) {
        parse_namespace_declaration();
        uri = namespaces_->back().uri;
    } else {
        if (is_schema && scanner_.accept("default")) {
            scanner_.expect("element");
            scanner_.expect("namespace");
        }
        uri = scanner_.uri_literal();
    }
    std::vector<std::string> locations;
    if (scanner_.accept("at")) {
        do {
            locations.push_back(scanner_.uri_literal());
        } while (scanner_.accept(","));
    }
    const Location place = scanner_.span_from(start);
    if (is_schema)
        report("XQST0009", "schema import is not supported", place);
    else if (uri.empty())
        report("XQST0088", "a module's namespace must not be empty", place);
    else
        declare_once(fmt::format("import of namespace \"{}\"", uri), "XQST0047", start);
    unit_.imports.push_back({std::move(uri), std::move(locations), place});
}

void Parser::parse_namespace_declaration() {
    const std::size_t start = scanner_.token_start();
    const std::string prefix(scanner_.ncname("a namespace prefix"));
    scanner_.expect("=");
    const std::string uri = scanner_.uri_literal();
    if (prefix == "xml" || prefix == "xmlns" || is_xml_or_xmlns_namespace(uri)) {
        report("XQST0070", "the prefixes xml and xmlns and their namespaces cannot be declared",
               scanner_.span_from(start));
    }
    declare_once(fmt::format("namespace prefix \"{}\"", prefix), "XQST0033", start);
    bind_prefixes({{prefix, uri}});
}

void Parser::declare_once(const std::string& what, std::string_view error_code, std::size_t start) {
    if (!declared_.insert(what).second)
        report(error_code, fmt::format("{} is declared more than once", what), scanner_.span_from(start));
}

}  // namespace xq
