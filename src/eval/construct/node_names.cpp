#include "eval/construct/node_names.h"

#include <fmt/core.h>

#include "eval/kinds.h"
#include "eval/types.h"
#include "xdm/ascii.h"
#include "xdm/characters.h"

namespace xq {
namespace {

bool is_text(const Atomic& value) {
    return is_string(value.type()) || value.type() == AtomicType::untyped_atomic;
}

// An operand that must give one string or, where allowed, none.
std::string evaluate_text(const Expr& operand, Frame& frame, const Focus& focus, std::string_view what,
                          bool allows_empty = false) {
    const Sequence value = atomize_as_text(evaluate(operand, frame, focus));
    if (value.empty() && allows_empty)
        return {};
    if (value.size() != 1 || !is_text(value.front().atomic()))
        throw Error("XPTY0004", fmt::format("{} must be a string, not {}", what, describe(value)))
            .at(operand.location);
    return collapse_space(value.front().atomic().text());
}

QName parse_name(std::string_view text, const Expr& constructor, NodeKind kind) {
    if (const std::size_t brace = text.find('}'); text.starts_with("Q{") && brace != std::string_view::npos) {
        const std::string_view uri = text.substr(2, brace - 2);
        if (is_ncname(text.substr(brace + 1)) && uri.find('{') == std::string_view::npos)
            return {collapse_space(uri), "", text.substr(brace + 1)};
    }
    if (!is_lexical_qname(text))
        throw Error("XQDY0074", fmt::format("{} is not a valid XML name", quote_value(text)));

    const NamespaceBindings& namespaces = *constructor.as<Construction>().namespaces;
    const std::size_t colon = text.find(':');
    if (colon == std::string_view::npos)
        return {kind == NodeKind::element ? find_namespace(namespaces, "") : "", "", text};
    const std::string_view prefix = text.substr(0, colon);
    const std::string_view uri = find_namespace(namespaces, prefix);
    if (uri.empty())
        throw Error("XQDY0074", fmt::format("namespace prefix {} is not declared", quote_value(prefix)));
    return {uri, prefix, text.substr(colon + 1)};
}

QName constructed_name(const Expr& constructor, NodeKind kind, Frame& frame, const Focus& focus) {
    if (!has_computed_name(constructor))
        return constructor.as<Construction>().name;
    const Sequence value = atomize_as_text(evaluate(constructor[0], frame, focus));
    return located(constructor[0].location, [&] {
        if (value.size() == 1 && value.front().atomic().type() == AtomicType::qname)
            return value.front().atomic().as_qname();
        if (value.size() == 1 && is_text(value.front().atomic()))
            return parse_name(trim_space(value.front().atomic().text()), constructor, kind);
        throw Error("XPTY0004",
                    fmt::format("name of a node must be a QName or a string, not {}", describe(value)));
    });
}

bool is_reserved(std::string_view prefix, std::string_view uri) {
    return prefix == "xmlns" || uri == xmlns_namespace || (prefix == "xml") != (uri == xml_namespace);
}

}  // namespace

QName element_name(const Expr& constructor, Frame& frame, const Focus& focus) {
    QName name = constructed_name(constructor, NodeKind::element, frame, focus);
    if (is_reserved(name.prefix(), name.uri()))
        throw Error("XQDY0096", fmt::format("element name {} misuses a reserved prefix or namespace",
                                            quote_value(name.lexical())));
    return name;
}

QName attribute_name(const Expr& constructor, Frame& frame, const Focus& focus) {
    QName name = constructed_name(constructor, NodeKind::attribute, frame, focus);
    if (name.prefix().empty() && !name.uri().empty())
        name = QName(name.uri(), name.uri() == xml_namespace ? "xml" : "ns0", name.local());
    if (is_reserved(name.prefix(), name.uri()) || (name.uri().empty() && name.local() == "xmlns"))
        throw Error("XQDY0044", fmt::format("attribute name {} is reserved", quote_value(name.lexical())))
            .with_hint("Use a namespace constructor to declare a namespace.");
    return name;
}

std::string instruction_target(const Expr& constructor, Frame& frame, const Focus& focus) {
    std::string target =
        has_computed_name(constructor)
            ? evaluate_text(constructor[0], frame, focus, "target of a processing instruction")
            : std::string(constructor.as<Construction>().name.local());
    if (!is_ncname(target))
        throw Error("XQDY0041",
                    fmt::format("{} is not a valid target of a processing instruction", quote_value(target)));
    if (equal_ignoring_case(target, "xml"))
        throw Error("XQDY0064",
                    fmt::format("processing instruction target {} is reserved", quote_value(target)));
    return target;
}

NamespaceBinding constructed_namespace(const Expr& constructor, Frame& frame, const Focus& focus) {
    std::string prefix = has_computed_name(constructor)
                             ? evaluate_text(constructor[0], frame, focus, "namespace prefix", true)
                             : std::string(constructor.as<Construction>().name.local());
    if (!prefix.empty() && !is_ncname(prefix))
        throw Error("XQDY0074", fmt::format("{} is not a valid namespace prefix", quote_value(prefix)));

    static const SequenceType any_atomic{ItemKind::atomic, Occurrence::zero_or_one};
    const Sequence value =
        convert(evaluate(*constructor.operands.back(), frame, focus), any_atomic, {}, true);
    if (!value.empty() && !is_string_like(value.front().atomic().type()))
        throw Error("XPTY0004", fmt::format("namespace URI must be a string, not {}", describe(value)));
    std::string uri = value.empty() ? "" : collapse_space(value.front().atomic().text());
    if (uri.empty() || is_reserved(prefix, uri))
        throw Error("XQDY0101",
                    fmt::format("cannot bind prefix {} to {}", quote_value(prefix), quote_value(uri)));
    return {std::move(prefix), std::move(uri)};
}

}  // namespace xq
