#include "conformance/environment.h"

#include <fmt/core.h>

#include "conformance/catalog.h"
#include "eval/bind/binder.h"
#include "eval/evaluator.h"
#include "eval/shortcuts/shortcuts.h"
#include "functions/output_options.h"
#include "syntax/parser.h"
#include "syntax/uri.h"
#include "xdm/serialize/escape.h"

namespace xq::qt3 {
namespace {

std::string string_literal(std::string_view text) {
    std::string literal = "\"";
    ReplaceInvalidCharacters policy;
    append_escaped(literal, text, Escape::attribute, policy);
    return literal + '"';
}

std::string replace_all(std::string text, std::string_view old_text, std::string_view new_text) {
    for (std::size_t at = text.find(old_text); at != std::string::npos;
         at = text.find(old_text, at + new_text.size()))
        text.replace(at, old_text.size(), new_text);
    return text;
}

// The suite lets a runner put a collation of its own in the place of the case-blind one.
std::string with_own_collation(std::string text) {
    return replace_all(std::move(text), "http://www.w3.org/2010/09/qt-fots-catalog/collation/caseblind",
                       "http://www.w3.org/2013/collation/UCA?strength=secondary");
}

QName name_of(const Node& element) {
    const std::string name = attribute(element, "name");
    const std::size_t colon = name.find(':');
    if (colon == std::string::npos)
        return QName(name);
    return {element.tree().find_namespace(element.index(), name.substr(0, colon)), "",
            name.substr(colon + 1)};
}

// Leaves out the prefixes that the query declares itself.
std::string declare_namespaces(const NamespaceBindings& namespaces, const std::string& query) {
    std::string declarations;
    for (const auto& [prefix, uri] : namespaces) {
        if (prefix.empty())
            declarations += fmt::format("declare default element namespace {};", string_literal(uri));
        else if (query.find(" namespace " + prefix + "=") == std::string::npos)
            declarations += fmt::format("declare namespace {} = {};", prefix, string_literal(uri));
    }
    return declarations;
}

// A version declaration has to stay in front.
std::string with_declarations(std::string query, const std::string& declarations) {
    const std::size_t version = query.find("xquery version");
    return query.insert(version == std::string::npos ? 0 : query.find(';', version) + 1, declarations);
}

}  // namespace

Environment::Environment(const std::optional<Node>& description, std::string base_uri)
    : base_uri_(std::move(base_uri)) {
    if (!description)
        return;
    if (const std::optional<Node> base = child(*description, "static-base-uri"))
        base_uri_ = attribute(*base, "uri") == "#UNDEFINED" ? "" : attribute(*base, "uri");
    for (const Node& part : children(*description))
        add(part);
}

void Environment::add(const Node& part) {
    const std::string_view kind = part.name().local();
    const std::string uri = attribute(part, "uri");
    if (kind == "source") {
        add_source(part);
    } else if (kind == "resource") {
        resources_.emplace(uri_of(part), part);
    } else if (kind == "collection") {
        collections_.emplace(uri.empty() ? uri : resolve(uri, "FODC0004"), part);
    } else if (kind == "param") {
        variables_.emplace_back(name_of(part), run(attribute(part, "select")));
    } else if (kind == "context-item") {
        context_item_ = run(attribute(part, "select")).front();
    } else if (kind == "namespace") {
        namespaces_.push_back({attribute(part, "prefix"), uri});
    } else if (kind == "collation" && attribute(part, "default") == "true") {
        default_collation_ = with_own_collation(uri);
    } else if (kind == "decimal-format") {
        add_decimal_format(part);
    }
}

void Environment::add_source(const Node& source) {
    const std::string role = attribute(source, "role");
    sources_.emplace(uri_of(source), source);
    if (role == ".")
        context_item_ = load(source);
    else if (!role.empty())
        variables_.emplace_back(QName(role.substr(1)), load(source));
}

void Environment::add_decimal_format(const Node& format) {
    const QName name = name_of(format);
    setters_ += name.local().empty()
                    ? "declare default decimal-format"
                    : fmt::format("declare decimal-format Q{{{}}}{}", name.uri(), name.local());
    for (std::uint32_t index = format.index() + 1; index < format.tree().first_child(format.index());
         ++index) {
        const Node property = format.at(index);
        if (property.name().local() != "name")
            setters_ +=
                fmt::format(" {}={}", property.name().local(), string_literal(property.string_value()));
    }
    setters_ += ';';
}

std::string Environment::resolve(std::string_view uri, const char* error_code) const {
    if (!is_uri_reference(uri))
        throw Error(error_code, "not a URI");
    return resolve_uri(uri, base_uri_);
}

std::string Environment::uri_of(const Node& source) const {
    const std::string uri = attribute(source, "uri");
    return uri.empty() ? resolve_uri(attribute(source, "file"), source.tree().base_uri())
                       : resolve(uri, "FODC0005");
}

Node Environment::load(const Node& source) {
    static std::map<std::pair<std::string, std::string>, Node> loaded;
    const std::pair key(file_of(source), uri_of(source));
    Node& document = loaded[key];
    if (!document)
        document = read_document(key.first, key.second);
    return document;
}

Sequence Environment::run_test(const std::string& query) {
    test_index_ = modules_.size();
    return execute(
        with_declarations(with_own_collation(query), declare_namespaces(namespaces_, query) + setters_),
        variables_, context_item_);
}

OutputParameters Environment::output_options() {
    return output_parameters(modules_.at(test_index_)->prolog, *this);
}

Sequence Environment::run(const std::string& expression, const Variables& variables) {
    // It is XPath, where "&" is an ordinary character.
    return execute(declare_namespaces(namespaces_, expression) + replace_all(expression, "&", "&amp;"),
                   variables, std::nullopt);
}

Sequence Environment::execute(std::string query, const Variables& variables,
                              const std::optional<Item>& context_item) {
    Module& module = *modules_.emplace_back(std::make_unique<Module>(std::move(query)));
    parse_query(module, this);
    module.prolog.base_uri = resolve_uri(module.prolog.base_uri, base_uri_);
    if (module.prolog.default_collation.empty())
        module.prolog.default_collation = default_collation_;

    std::vector<QName> names;
    for (const auto& [name, value] : variables)
        names.push_back(name);
    xq::bind(module, names);
    find_shortcuts(module);
    DynamicContext context(module, *this);
    for (const auto& [name, value] : variables)
        context.set_external(name, value);
    if (context_item)
        context.set_context_item(*context_item);
    return evaluate_main(context);
}

Node Environment::document(std::string_view name, Location /*place*/) {
    const auto source = sources_.find(resolve(name, "FODC0005"));
    if (source == sources_.end())
        throw Error("FODC0002", fmt::format("no document {}", name));
    return load(source->second);
}

bool Environment::is_available(std::string_view name, Location place) {
    try {
        return static_cast<bool>(document(name, place));
    } catch (const Error&) {
        return false;
    }
}

Sequence Environment::collection(std::optional<std::string_view> name, Location place) {
    const auto found = collections_.find(name ? resolve(*name, "FODC0004") : "");
    if (found == collections_.end())
        return Documents::collection(name, place);
    Sequence items;
    for (const Node& member : children(found->second))
        items.append(member.name().local() == "source" ? load(member) : run(text_of(member)));
    return items;
}

std::optional<std::string> Environment::text(std::string_view name, std::string_view encoding) {
    const auto found = resources_.find(resolve(name, "FOUT1170"));
    if (found == resources_.end())
        return std::nullopt;
    const std::optional<std::string> octets = read_file(file_of(found->second));
    if (!octets)
        return std::nullopt;
    const std::string declared = attribute(found->second, "encoding");
    return to_utf8(*octets, declared.empty() ? encoding : declared);
}

std::optional<ModuleResolver::Library> Environment::find(std::string_view uri, std::string_view location,
                                                         const Unit&) {
    for (const Node& module : libraries_) {
        const std::string place = attribute(module, "location");
        if (attribute(module, "uri") == uri && (place.empty() || location.empty() || place == location))
            return Library{file_of(module), text_of(module)};
    }
    return std::nullopt;
}

}  // namespace xq::qt3
