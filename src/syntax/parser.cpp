#include "syntax/parser.h"

#include <fmt/core.h>

#include "syntax/namespaces.h"
#include "syntax/parse/dialect.h"
#include "syntax/parse/grammar.h"
#include "syntax/parse/imports.h"
#include "syntax/uri.h"
#include "xdm/atomic/collation.h"
#include "xdm/spelling.h"

namespace xq {

Expr* parse_main_module(Module& module, Unit& unit, ModuleResolver* resolver) {
    Expr* body = parse_in_its_dialect(module, unit);
    load_imports(module, unit, resolver);
    return body;
}

void parse_query(Module& module, ModuleResolver* resolver) {
    module.main.expr = parse_main_module(module, module.units.front(), resolver);
}

void parse_library(Module& module, ModuleResolver* resolver) {
    Unit& unit = module.units.front();
    if (!Parser(module, unit).parse_library_module())
        throw syntax_error("expected a library module, found a query", unit.range)
            .with_hint(R"(A library module begins with: module namespace prefix = "...";)");
    load_imports(module, unit, resolver);
}

std::unique_ptr<Module> parse_module(std::string text) {
    auto module = std::make_unique<Module>(std::move(text));
    parse_query(*module);
    return module;
}

SequenceType parse_sequence_type(std::string_view text) {
    Module module{std::string(text)};
    return Parser(module, module.units.front()).parse_lone_type();
}

Parser::Parser(Module& module, Unit& unit)
    : module_(&module),
      unit_(unit),
      scanner_(module.text, unit.range),
      namespaces_(std::make_shared<NamespaceBindings>(predeclared_namespaces())) {}

Expr* Parser::parse_main_module() {
    parse_version();
    const std::size_t start = scanner_.token_start();
    if (parse_module_declaration()) {
        const Location module_declaration = scanner_.span_from(start);
        parse_library_prolog();
        throw syntax_error("expected a query, found a library module", module_declaration)
            .with_hint("A query has no module declaration, and ends with an expression.");
    }
    parse_prolog();
    Expr* body = parse_expr();
    finish();
    return body;
}

bool Parser::parse_library_module() {
    parse_version();
    if (!parse_module_declaration())
        return false;
    parse_library_prolog();
    return true;
}

void Parser::parse_library_prolog() {
    parse_prolog();
    if (scanner_.next_character() != '\0')
        scanner_.fail("a declaration or the end of the library module");
    finish();
}

SequenceType Parser::parse_lone_type() {
    SequenceType type = parse_sequence_type();
    finish();
    return type;
}

// Parsing goes on after any error but a syntax error, which may well be the cause of the others.
void Parser::report(std::string_view code, std::string message, Location place, std::string hint) {
    if (!is_skimming_ && !first_error_)
        first_error_ = Error(code, std::move(message)).at(place).with_hint(std::move(hint));
}

void Parser::finish() {
    if (scanner_.next_character() != '\0')
        scanner_.fail("an operator or the end of the query");
    if (first_error_)
        throw Error(*first_error_);
}

std::string_view Parser::namespace_of(std::string_view prefix, Location place) {
    const std::string_view uri = find_namespace(*namespaces_, prefix);
    if (uri.empty() && !is_skimming_ && !first_error_) {
        std::vector<std::string> prefixes;
        for (const NamespaceBinding& binding : *namespaces_) {
            if (!binding.prefix.empty() && binding.prefix != prefix)
                prefixes.push_back(binding.prefix);
        }
        std::string hint = spelling_hint(prefix, prefixes);
        if (hint.empty())
            hint = fmt::format("Begin the query with: declare namespace {} = \"...\";", prefix);
        report("XPST0081", fmt::format("namespace prefix \"{}\" is not declared", prefix), place,
               std::move(hint));
    }
    return uri;
}

QName Parser::resolve(const LexicalName& name, std::string_view default_uri) {
    if (name.uri) {
        if (*name.uri == xmlns_namespace)
            report("XQST0070", "no name may be in the xmlns namespace", name.location);
        return {*name.uri, {}, name.local};
    }
    return {name.prefix.empty() ? default_uri : namespace_of(name.prefix, name.location), name.prefix,
            name.local};
}

QName Parser::resolve_element_name(const LexicalName& name) {
    return resolve(name, find_namespace(*namespaces_, ""));
}

QName Parser::resolve_function_name(const LexicalName& name) {
    static constexpr std::string_view reserved[] = {"array",
                                                    "attribute",
                                                    "comment",
                                                    "document-node",
                                                    "element",
                                                    "empty-sequence",
                                                    "function",
                                                    "if",
                                                    "item",
                                                    "map",
                                                    "namespace-node",
                                                    "node",
                                                    "processing-instruction",
                                                    "schema-attribute",
                                                    "schema-element",
                                                    "switch",
                                                    "text",
                                                    "typeswitch"};
    for (const std::string_view word : reserved) {
        if (name.is_ncname() && scanner_.is_keyword(name.local, word))
            throw syntax_error(fmt::format("expected a function name, found the keyword \"{}\"", word),
                               name.location)
                .with_hint(word == "if" || word.ends_with("switch")
                               ? "Put the whole expression in parentheses to use it as an operand."
                               : "");
    }
    return resolve(name, function_namespace_);
}

// Expressions that were parsed before keep the bindings that they saw.
void Parser::bind_prefixes(const NamespaceBindings& bindings) {
    if (bindings.empty())
        return;
    if (namespaces_.use_count() > 1)
        namespaces_ = std::make_shared<NamespaceBindings>(*namespaces_);
    namespaces_->insert(namespaces_->end(), bindings.begin(), bindings.end());
}

std::string Parser::parse_collation(std::string_view error_code) {
    const std::size_t start = scanner_.token_start();
    const std::string written = scanner_.uri_literal();
    return resolve_collation(written, scanner_.span_from(start), error_code);
}

std::string Parser::resolve_collation(std::string_view written, Location place, std::string_view error_code) {
    std::string uri = resolve_uri(written, unit_.prolog.base_uri);
    if (!find_collation(uri))
        report(error_code, fmt::format("collation \"{}\" is not supported", uri), place);
    return uri;
}

Variable* Parser::parse_variable() {
    const std::size_t start = scanner_.token_start();
    if (!scanner_.accept("$"))
        scanner_.fail("a variable, starting with \"$\"");
    Variable variable;
    variable.name = resolve(scanner_.name("a variable name"));
    variable.location = scanner_.span_from(start);
    return module_->add_variable(std::move(variable));
}

Variable* Parser::parse_typed_variable() {
    Variable* variable = parse_variable();
    variable->type = parse_type_declaration();
    return variable;
}

Expr* Parser::make(ExprKind kind, std::size_t start, std::vector<Expr*> operands) {
    return module_->add_expr({kind, scanner_.span_from(start), std::move(operands), {}, {}});
}

Expr* Parser::make_string(std::size_t start, std::string_view value) {
    return make(ExprKind::literal, start, {}, Atomic::string(value));
}

Expr* Parser::make_call(std::size_t start, QName name, std::vector<Expr*> arguments) {
    const auto arity = static_cast<std::uint32_t>(arguments.size());
    Callee callee{std::move(name), arity, nullptr, nullptr, namespaces_};
    note_document_call(callee);
    return make(ExprKind::call, start, std::move(arguments), std::move(callee));
}

}  // namespace xq
