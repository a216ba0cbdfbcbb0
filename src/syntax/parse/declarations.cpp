// Variables, functions, the context item and options, with their annotations.
#include <fmt/core.h>

#include <algorithm>

#include "syntax/namespaces.h"
#include "syntax/parse/grammar.h"
#include "xdm/spelling.h"

namespace xq {
namespace {

// All but use-character-maps, which a query cannot set.
constexpr std::string_view output_options[] = {"allow-duplicate-names",
                                               "byte-order-mark",
                                               "cdata-section-elements",
                                               "doctype-public",
                                               "doctype-system",
                                               "encoding",
                                               "escape-uri-attributes",
                                               "html-version",
                                               "include-content-type",
                                               "indent",
                                               "item-separator",
                                               "json-node-output-method",
                                               "media-type",
                                               "method",
                                               "normalization-form",
                                               "omit-xml-declaration",
                                               "parameter-document",
                                               "standalone",
                                               "suppress-indentation",
                                               "undeclare-prefixes",
                                               "version"};

}  // namespace

bool Parser::parse_declaration() {
    const std::size_t start = scanner_.token_start();
    if (scanner_.accept("declare", "option")) {
        parse_option();
    } else if (scanner_.accept("declare", "context")) {
        parse_context_item_declaration(start);
    } else if (scanner_.at("declare", "%") || scanner_.at("declare", "variable") ||
               scanner_.at("declare", "function") || scanner_.at("declare", "updating")) {
        scanner_.expect("declare");
        const Annotations annotations = parse_annotations();
        const bool is_variable = scanner_.expect_either("variable", "function");
        if (annotations.visibility.size() > 1) {
            report(is_variable ? "XQST0116" : "XQST0106",
                   "a declaration may have only one of %public and %private", annotations.visibility[1]);
        }
        if (is_variable)
            parse_variable_declaration(annotations);
        else
            parse_function_declaration(annotations);
    } else {
        return false;
    }
    return true;
}

Parser::Annotations Parser::parse_annotations() {
    Annotations annotations;
    while (scanner_.at("%") || scanner_.at("updating")) {
        scanner_.accept("%");  // the Update Facility 1.0 writes "updating" without one
        const LexicalName written = scanner_.name("an annotation name");
        const QName name = resolve(written, xquery_namespace);
        if (name.uri() == xquery_namespace && (name.local() == "public" || name.local() == "private")) {
            annotations.visibility.push_back(written.location);
            annotations.is_private = name.local() == "private";
        } else if (name.uri() == xquery_namespace &&
                   (name.local() == "updating" || name.local() == "simple")) {
            if (annotations.category)
                report("XUST0033", "a function may have only one of %updating and %simple", written.location);
            annotations.category = written.location;
            annotations.is_updating = name.local() == "updating";
        } else if (is_reserved_namespace(name.uri())) {
            report("XQST0045", fmt::format("annotation %{} is in a reserved namespace", name.lexical()),
                   written.location);
        }
        if (scanner_.accept("(")) {
            do {
                parse_literal();
            } while (scanner_.accept(","));
            scanner_.expect(")");
        }
    }
    return annotations;
}

void Parser::require_target_namespace(const QName& name, Location place) {
    if (!unit_.target_namespace.empty() && name.uri() != unit_.target_namespace) {
        report("XQST0048", fmt::format("{} is not in the namespace of its library module", name.lexical()),
               place, "Give it the prefix from the module declaration.");
    }
}

// Gives whether the declaration is external.
bool Parser::parse_initializer(Body& value) {
    const bool is_external = !scanner_.expect_either(":=", "external");
    if (!is_external || scanner_.accept(":="))
        value.expr = parse_single();
    return is_external;
}

void Parser::parse_variable_declaration(const Annotations& annotations) {
    VariableDeclaration declaration;
    declaration.variable = parse_typed_variable();
    require_target_namespace(declaration.variable->name, declaration.variable->location);
    if (annotations.category)
        report("XUST0032", "a variable cannot be %updating or %simple", *annotations.category);
    declaration.is_private = annotations.is_private;
    declaration.is_external = parse_initializer(declaration.value) && unit_.index == 0;
    module_->add_global(declaration);
    unit_.variables.push_back(declaration.variable);
}

void Parser::parse_context_item_declaration(std::size_t start) {
    scanner_.expect("item");
    declare_once("context item", "XQST0099", start);
    ContextItemDeclaration declaration;
    if (scanner_.accept("as"))
        declaration.type = parse_item_type();
    declaration.type.occurrence = Occurrence::exactly_one;
    declaration.location = scanner_.span_from(start);
    declaration.is_external = parse_initializer(declaration.value);
    if (declaration.value.expr && !unit_.target_namespace.empty())
        report("XQST0113", "a library module cannot give the context item a value", declaration.location);
    unit_.context_item = std::move(declaration);
}

void Parser::parse_function_declaration(const Annotations& annotations) {
    const LexicalName written = scanner_.name("a function name");
    FunctionDeclaration* function = module_->add_function();
    function->name = resolve_function_name(written);
    function->location = written.location;
    const std::string_view uri = function->name.uri();
    if (uri.empty() || is_reserved_namespace(uri)) {
        report(uri.empty() ? "XQST0060" : "XQST0045",
               fmt::format("function {} cannot be declared in {} namespace", function->name.lexical(),
                           uri.empty() ? "no" : "a reserved"),
               written.location, fmt::format("Name it local:{}.", written.local));
    }
    require_target_namespace(function->name, written.location);
    function->is_private = annotations.is_private;
    parse_signature(*function);
    function->is_updating = annotations.is_updating;
    if (function->is_updating && function->result_type)
        report("XUST0028", "an updating function cannot have a result type", written.location);
    if (!scanner_.accept("external"))
        function->body.expr = parse_enclosed();
    module_->functions.push_back(function);
    unit_.functions.push_back(function);
}

void Parser::parse_signature(FunctionDeclaration& function) {
    scanner_.expect("(");
    if (!scanner_.accept(")")) {
        NameSet names;
        do {
            Variable* parameter = parse_typed_variable();
            if (!names.insert(parameter->name).second) {
                report("XQST0039",
                       fmt::format("parameter ${} is declared more than once", parameter->name.lexical()),
                       parameter->location);
            }
            function.parameters.push_back(parameter);
        } while (scanner_.expect_either(",", ")"));
    }
    function.result_type = parse_type_declaration();
}

Expr* Parser::parse_inline_function() {
    const std::size_t start = scanner_.token_start();
    const Annotations annotations = parse_annotations();
    if (!annotations.visibility.empty())
        report("XQST0125", "an inline function cannot be %public or %private", annotations.visibility[0]);
    if (annotations.is_updating)
        report("XUST0001", "an inline function cannot be %updating",
               annotations.category.value_or(Location()), "Declare the function in the prolog.");
    scanner_.expect("function");
    FunctionDeclaration* function = module_->add_function();
    function->location = scanner_.span_from(start);
    parse_signature(*function);
    function->body.expr = parse_enclosed();
    return make(ExprKind::inline_function, start, {}, function);
}

void Parser::parse_option() {
    const LexicalName written = scanner_.name("an option name");
    const QName name = resolve(written, xquery_namespace);
    if (name.uri() == output_namespace) {
        if (!unit_.target_namespace.empty())
            report("XQST0108", "a library module cannot set an output option", written.location);
        const std::vector<std::string> known(std::begin(output_options), std::end(output_options));
        if (std::find(known.begin(), known.end(), name.local()) == known.end()) {
            report("XQST0109", fmt::format("\"{}\" is not an output option", name.local()), written.location,
                   spelling_hint(name.local(), known));
        }
        declare_once(fmt::format("output option \"{}\"", name.local()), "XQST0110", written.location.offset);
    }
    unit_.prolog.options.push_back({name, scanner_.string_literal(), written.location});
}

}  // namespace xq
