// Functions on QNames and namespace bindings.
#include <fmt/core.h>

#include "functions/library.h"
#include "xdm/characters.h"
#include "xdm/error.h"

namespace xq {
namespace {

struct LexicalName {
    std::string_view prefix;
    std::string_view local;
};

LexicalName split_name(std::string_view text) {
    if (!is_lexical_qname(text))
        throw Error("FOCA0002", fmt::format("{} is not a valid QName", quote_value(text)));
    const std::size_t colon = text.find(':');
    if (colon == std::string_view::npos)
        return {{}, text};
    return {text.substr(0, colon), text.substr(colon + 1)};
}

std::string_view uri_for_prefix(const Node& element, std::string_view prefix) {
    return element.tree().find_namespace(element.index(), prefix);
}

Sequence make_qname(Call& call) {
    const std::string_view uri = call.string(0);
    const auto [prefix, local] = split_name(call.string(1));
    if (uri.empty() && !prefix.empty())
        throw Error("FOCA0002",
                    fmt::format("QName {} has a prefix but no namespace", quote_value(call.string(1))));
    return Atomic::qname(QName(uri, prefix, local));
}

Sequence resolve_qname(Call& call) {
    if (call[0].empty())
        return {};
    const auto [prefix, local] = split_name(call.string(0));
    const std::string_view uri = uri_for_prefix(call[1].front().node(), prefix);
    if (uri.empty() && !prefix.empty())
        throw Error("FONS0004", fmt::format("prefix {} is not bound to a namespace", quote_value(prefix)));
    return Atomic::qname(QName(uri, prefix, local));
}

Sequence prefix_from_qname(Call& call) {
    const std::optional<Atomic> name = call.optional_atomic(0);
    if (!name || name->as_qname().prefix().empty())
        return {};
    return Atomic::from_text(name->as_qname().prefix(), AtomicType::ncname);
}

Sequence local_name_from_qname(Call& call) {
    const std::optional<Atomic> name = call.optional_atomic(0);
    return name ? Atomic::from_text(name->as_qname().local(), AtomicType::ncname) : Sequence();
}

Sequence namespace_uri_from_qname(Call& call) {
    const std::optional<Atomic> name = call.optional_atomic(0);
    return name ? Atomic::any_uri(name->as_qname().uri()) : Sequence();
}

Sequence namespace_uri_for_prefix(Call& call) {
    const std::string_view uri = uri_for_prefix(call[1].front().node(), call.string(0));
    return uri.empty() ? Sequence() : Atomic::any_uri(uri);
}

Sequence in_scope_prefixes(Call& call) {
    Sequence prefixes = Atomic::string("xml");
    for (const NamespaceBinding& binding : call.node(0).in_scope_namespaces())
        prefixes.push_back(Atomic::string(binding.prefix));
    return prefixes;
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:QName", "(xs:string?, xs:string) as xs:QName", pure, make_qname},
    {"fn:resolve-QName", "(xs:string?, element()) as xs:QName?", pure, resolve_qname},
    {"fn:prefix-from-QName", "(xs:QName?) as xs:NCName?", pure, prefix_from_qname},
    {"fn:local-name-from-QName", "(xs:QName?) as xs:NCName?", pure, local_name_from_qname},
    {"fn:namespace-uri-from-QName", "(xs:QName?) as xs:anyURI?", pure, namespace_uri_from_qname},
    {"fn:namespace-uri-for-prefix", "(xs:string?, element()) as xs:anyURI?", pure, namespace_uri_for_prefix},
    {"fn:in-scope-prefixes", "(element()) as xs:string*", pure, in_scope_prefixes},
};

}  // namespace

std::span<const Builtin> qname_functions() {
    return table;
}

}  // namespace xq
