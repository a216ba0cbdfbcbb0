// The accessors, and the functions on nodes.
#include "functions/node.h"

#include <fmt/core.h>

#include <algorithm>

#include "functions/library.h"
#include "syntax/uri.h"
#include "xdm/ascii.h"
#include "xdm/host.h"

namespace xq {
namespace {

QName name_of(const Call& call) {
    return call[0].empty() ? QName() : call[0].front().node().name();
}

Sequence data(Call& call) {
    return atomize(call[0]);
}

Sequence string(Call& call) {
    if (call[0].empty())
        return string_result("");
    const Item& item = call[0].front();
    return item.is_node() ? string_result(item.node().string_value()) : string_result(string_value(item));
}

Sequence name(Call& call) {
    return string_result(name_of(call).lexical());
}

Sequence local_name(Call& call) {
    return string_result(name_of(call).local());
}

Sequence namespace_uri(Call& call) {
    return Atomic::any_uri(name_of(call).uri());
}

Sequence node_name(Call& call) {
    const QName name = name_of(call);
    return name ? Atomic::qname(name) : Sequence();
}

Sequence nilled(Call& call) {
    const std::optional<Node> node = call.optional_node(0);
    return node && node->kind() == NodeKind::element ? boolean_result(node->is_nilled()) : Sequence();
}

std::optional<Node> node_in_document(Call& call) {
    const std::optional<Node> node = call.optional_node(0);
    return node ? std::optional(with_document(*node)) : std::nullopt;
}

Sequence root(Call& call) {
    const std::optional<Node> node = node_in_document(call);
    return node ? node->root() : Sequence();
}

Sequence has_children(Call& call) {
    const std::optional<Node> node = call.optional_node(0);
    return boolean_result(node && node->tree().first_child(node->index()) < node->tree().end(node->index()));
}

// Among the siblings of the same kind and name.
std::size_t sibling_position(const Tree& tree, std::uint32_t index) {
    std::size_t position = 1;
    for (std::uint32_t sibling = tree.first_child(tree.parent(index)); sibling < index;
         sibling = tree.end(sibling)) {
        check_interrupts();
        if (tree.kind(sibling) == tree.kind(index) && tree.name(sibling) == tree.name(index))
            ++position;
    }
    return position;
}

std::string path_step(const Tree& tree, std::uint32_t index) {
    const QName& name = tree.name(index);
    switch (tree.kind(index)) {
    case NodeKind::element:
        return fmt::format("/Q{{{}}}{}[{}]", name.uri(), name.local(), sibling_position(tree, index));
    case NodeKind::attribute:
        if (name.uri().empty())
            return fmt::format("/@{}", name.local());
        return fmt::format("/@Q{{{}}}{}", name.uri(), name.local());
    default:
        return fmt::format("/{}({})[{}]", kind_name(tree.kind(index)), name.local(),
                           sibling_position(tree, index));
    }
}

Sequence path(Call& call) {
    const std::optional<Node> node = node_in_document(call);
    if (!node)
        return {};
    const Tree& tree = node->tree();
    std::vector<std::uint32_t> steps;
    for (std::uint32_t index = node->index(); index != 0; index = tree.parent(index))
        steps.push_back(index);
    std::string text = tree.kind(0) == NodeKind::document ? "" : fmt::format("Q{{{}}}root()", fn_namespace);
    for (auto step = steps.rbegin(); step != steps.rend(); ++step)
        text += path_step(tree, *step);
    return string_result(text.empty() ? "/" : text);
}

bool is_ancestor(const Node& ancestor, const Node& node) {
    if (&ancestor.tree() == &node.tree())
        return ancestor.index() < node.index() && node.index() < node.tree().end(ancestor.index());
    if (ancestor.tree().serial() != node.tree().serial())
        return false;
    // Two parts of one document each have their own copy of an ancestor.
    for (std::optional<Node> above = with_parent(node).parent(); above;
         above = with_parent(*above).parent()) {
        if (document_order(ancestor, *above) == 0)
            return true;
    }
    return false;
}

// In document order, a node's descendants come right after it.
Sequence innermost(Call& call) {
    Sequence& nodes = call[0];
    sort_in_document_order(nodes);
    Sequence result;
    for (std::size_t index = 0; index < nodes.size(); ++index) {
        if (index + 1 == nodes.size() || !is_ancestor(nodes[index].node(), nodes[index + 1].node()))
            result.push_back(nodes[index]);
    }
    return result;
}

Sequence outermost(Call& call) {
    sort_in_document_order(call[0]);
    Sequence result;
    for (const Item& item : call[0]) {
        if (result.empty() || !is_ancestor(result.back().node(), item.node()))
            result.push_back(item);
    }
    return result;
}

Sequence lang(Call& call) {
    const std::string_view wanted = call.string(0);
    for (std::optional<Node> node = with_document(call.node(1)); node; node = node->parent()) {
        if (const std::optional<Node> attribute = node->attribute(xml_namespace, "lang")) {
            const std::string_view tag = attribute->string_value();
            const bool has_length =
                tag.size() == wanted.size() || (tag.size() > wanted.size() && tag[wanted.size()] == '-');
            return boolean_result(has_length &&
                                  std::equal(wanted.begin(), wanted.end(), tag.begin(), is_same_letter));
        }
    }
    return boolean_result(false);
}

Sequence optional_uri(std::string_view uri) {
    return uri.empty() ? Sequence() : Atomic::any_uri(uri);
}

Sequence base_uri(Call& call) {
    const std::optional<Node> start = node_in_document(call);
    if (!start || (start->root().kind() != NodeKind::document && start->root().kind() != NodeKind::element))
        return {};
    std::vector<std::string_view> references;
    for (std::optional<Node> node = start; node; node = node->parent()) {
        if (const std::optional<Node> attribute = node->attribute(xml_namespace, "base"))
            references.push_back(attribute->string_value());
    }
    std::string uri(start->tree().base_uri());
    for (auto reference = references.rbegin(); reference != references.rend(); ++reference) {
        check_interrupts();
        uri = uri.empty() ? std::string(*reference) : resolve_uri(*reference, uri);
    }
    return optional_uri(uri);
}

Sequence document_uri(Call& call) {
    const std::optional<Node> node = call.optional_node(0);
    return node && node->kind() == NodeKind::document ? optional_uri(node->tree().document_uri())
                                                      : Sequence();
}

Sequence generate_id(Call& call) {
    const std::optional<Node> node = call.optional_node(0);
    if (!node)
        return string_result("");
    const TreeOrigin* origin = node->tree().origin();
    return string_result(
        fmt::format("d{}n{}", node->tree().serial(), origin ? origin->label(node->index()) : node->index()));
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:data",
     "(item()*) as xs:anyAtomicType*",
     pure | context_default | atomizes,
     data,
     {Twin::typed_values}},
    {"fn:string", "(item()?) as xs:string", pure | context_default | reads_string, string, {Twin::string}},
    {"fn:name", "(node()?) as xs:string", pure | context_default | reads_name, name, {Twin::lexical_name}},
    {"fn:local-name",
     "(node()?) as xs:string",
     pure | context_default | reads_name,
     local_name,
     {Twin::local_name}},
    {"fn:namespace-uri", "(node()?) as xs:anyURI", pure | context_default | reads_name, namespace_uri},
    {"fn:node-name", "(node()?) as xs:QName?", pure | context_default | reads_name, node_name},
    {"fn:nilled", "(node()?) as xs:boolean?", pure | context_default | reads_content, nilled},
    {"fn:root", "(node()?) as node()?", pure | context_default | climbs, root},
    {"fn:path", "(node()?) as xs:string?", pure | context_default | climbs, path},
    {"fn:has-children", "(node()?) as xs:boolean", pure | context_default | reads_content, has_children},
    {"fn:innermost", "(node()*) as node()*", pure | passes_items | climbs, innermost},
    {"fn:outermost", "(node()*) as node()*", pure | passes_items | climbs, outermost},
    {"fn:lang", "(xs:string?, node()) as xs:boolean", pure | context_default | climbs, lang},
    {"fn:base-uri", "(node()?) as xs:anyURI?", pure | context_default | climbs, base_uri},
    {"fn:document-uri", "(node()?) as xs:anyURI?", pure | context_default, document_uri},
    {"fn:generate-id", "(node()?) as xs:string", repeatable | context_default | climbs, generate_id},
    {"fn:id", "(xs:string*, node()) as element()*", pure | context_default | climbs, elements_with_id},
    // The two differ only for elements that a schema types as xs:ID.
    {"fn:element-with-id", "(xs:string*, node()) as element()*", pure | context_default | climbs,
     elements_with_id},
    {"fn:idref", "(xs:string*, node()) as node()*", pure | context_default | climbs, references_to_id},
    {"fn:parse-xml", "(xs:string?) as document-node(element(*))?", reads_only_arguments, parse_xml},
    {"fn:parse-xml-fragment", "(xs:string?) as document-node()?", reads_only_arguments, parse_xml_fragment},
    {"fn:serialize", "(item()* [, item()?]) as xs:string", pure | reads_content, serialize_to_string},
};

}  // namespace

std::span<const Builtin> node_functions() {
    return table;
}

}  // namespace xq
