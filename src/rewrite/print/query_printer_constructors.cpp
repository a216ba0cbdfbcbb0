// Node constructors.
#include <fmt/core.h>

#include "rewrite/print/query_printer.h"
#include "syntax/walk.h"
#include "xdm/characters.h"

namespace xq::writing {
namespace {

bool is_characters(const Expr& expr) {
    return expr.kind == ExprKind::literal && expr.as<Atomic>().type() == AtomicType::string;
}

std::string constructor_keyword(NodeKind kind) {
    const std::string_view name = kind_name(kind);
    return std::string(name.substr(0, name.find("-node")));
}

}  // namespace

// A direct attribute starts with its name, where a computed one has the keyword and no "=".
bool QueryPrinter::is_direct(const Expr& constructor) const {
    const std::string_view text = std::string_view(module_.text).substr(constructor.location.offset);
    if (constructor.kind != ExprKind::attribute)
        return constructor.kind == ExprKind::element && text.starts_with('<');
    return trim_space(text.substr(text.find_first_of("=( \t\r\n{"))).starts_with('=');
}

Code QueryPrinter::print_constructor(const Expr& expr, Fate use) {
    const bool has_children = expr.kind == ExprKind::element || expr.kind == ExprKind::document;
    const Fate of_content = !has_children ? Fate::value : use == Fate::result ? Fate::result : Fate::copy;
    if (expr.kind == ExprKind::element && is_direct(expr))
        return print_direct_element(expr, of_content);

    std::string text = constructor_keyword(constructed_kind(expr));
    if (const auto* construction = std::get_if<Construction>(&expr.detail)) {
        const QName& name = construction->name;
        const bool is_ambiguous =
            expr.kind == ExprKind::element && name && name.uri().empty() && !vocabulary_.tag({name});
        text += " " + (!name          ? print(expr[0], Fate::value).enclosed()
                       : is_ambiguous ? "Q{}" + eqname(name)
                                      : eqname(name));
    }
    return {text + " " + print(*expr.operands.back(), of_content).enclosed()};
}

Code QueryPrinter::print_direct_element(const Expr& element, Fate use) {
    const auto& [name, declared, namespaces, is_nested] = element.as<Construction>();
    std::string attributes;
    for (const auto& [prefix, uri] :
         std::span(declared).subspan(std::min(declared_namespaces_, declared.size())))
        attributes +=
            fmt::format(R"( xmlns{}{}="{}")", prefix.empty() ? "" : ":", prefix, escaped(uri, "&<\"{}"));
    const std::size_t outer = std::exchange(declared_namespaces_, declared.size());

    std::vector<const Expr*> parts;
    for (const Expr* part : element.operands) {
        if (part->kind == ExprKind::attribute && is_direct(*part))
            attributes += print_direct_attribute(*part);
        else
            parts.push_back(part);
    }
    std::vector<Code> content;
    content.reserve(parts.size());
    for (const Expr* part : parts)
        content.push_back(print(*part, use));
    declared_namespaces_ = outer;

    // Characters among other content go in braces, so that the layout adds no white space to them.
    if (parts.size() == 1 && is_characters(*parts[0]) && !is_all_space(parts[0]->as<Atomic>().text()))
        return {fmt::format("<{0}{1}>{2}</{0}>", name.lexical(), attributes,
                            escaped(parts[0]->as<Atomic>().text(), "&<{}"))};
    return direct_element(name.lexical(), attributes, content);
}

std::string QueryPrinter::print_direct_attribute(const Expr& attribute) {
    std::string value;
    for (const Expr* part : attribute.operands)
        value += is_characters(*part) ? escaped(part->as<Atomic>().text(), "&<\"{}")
                                      : print(*part, Fate::value).enclosed();
    return fmt::format(R"( {}="{}")", attribute.as<Construction>().name.lexical(), value);
}

}  // namespace xq::writing
