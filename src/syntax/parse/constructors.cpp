// Direct constructors: the parts of a query that are written as XML.
#include <fmt/core.h>

#include "syntax/parse/grammar.h"
#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq {
namespace {

bool declares_namespace(const LexicalName& name) {
    return name.prefix == "xmlns" || (name.prefix.empty() && name.local == "xmlns");
}

// The text of an attribute without enclosed expressions.
std::string_view constant_value(const std::vector<Expr*>& parts) {
    return parts.empty() ? "" : parts.front()->as<Atomic>().text();
}

}  // namespace

Expr* Parser::parse_direct_constructor() {
    check_stack();
    if (scanner_.looking_at("<!--"))
        return parse_direct_comment();
    if (scanner_.looking_at("<?"))
        return parse_direct_processing_instruction();
    return parse_direct_element();
}

Expr* Parser::parse_direct_element() {
    const std::size_t start = scanner_.position();
    scanner_.take("<");
    const LexicalName name = scanner_.take_qname("an element name directly after \"<\"");

    const std::shared_ptr<NamespaceBindings> outer_namespaces = namespaces_;
    const std::size_t outer_count = constructor_namespaces_.size();
    if (!is_skimming_ && is_xml_space(scanner_.peek())) {
        const NamespaceBindings declared = skim_namespace_declarations();
        bind_prefixes(declared);
        constructor_namespaces_.insert(constructor_namespaces_.end(), declared.begin(), declared.end());
    }

    std::vector<Expr*> operands;
    if (is_skimming_)
        skim_attributes();
    else
        operands = parse_direct_attributes();
    if (!scanner_.take("/>")) {
        if (!scanner_.take(">"))
            throw scanner_.unexpected(R"(an attribute, ">" or "/>")");
        parse_element_content(name, operands);
    }
    Expr* element = make(ExprKind::element, start, std::move(operands),
                         Construction{resolve_element_name(name), constructor_namespaces_, nullptr});
    if (constructor_namespaces_.size() > outer_count)
        unit_.prolog.constructor_scopes.push_back({element->location, namespaces_});
    namespaces_ = outer_namespaces;
    constructor_namespaces_.resize(outer_count);
    return element;
}

// A namespace declaration governs the attributes before it too, and nothing short of the parser can find
// where their values end. So attributes are read twice: skimmed, with unresolved names and into a module
// that is thrown away, and then in earnest. Skimming notes the tags nested in them as well, which keeps
// it at twice however deep they go.
NamespaceBindings Parser::skim_namespace_declarations() {
    const Scanner::Mark attributes = scanner_.mark();
    if (!skimmed_tags_.contains(attributes.position)) {
        scratch_ = std::make_unique<Module>("");
        Module* const kept = std::exchange(module_, scratch_.get());
        is_skimming_ = true;
        skim_attributes();
        is_skimming_ = false;
        module_ = kept;
        scratch_.reset();
        scanner_.rewind(attributes);
    }
    return std::move(skimmed_tags_.extract(attributes.position).mapped());
}

void Parser::skim_attributes() {
    const std::size_t start = scanner_.position();
    NamespaceBindings declared;
    while (const std::optional<DirectAttribute> attribute = parse_direct_attribute()) {
        if (declares_namespace(attribute->name) && attribute->is_constant) {
            declared.push_back({std::string(attribute->name.prefix.empty() ? "" : attribute->name.local),
                                collapse_space(constant_value(attribute->parts))});
        }
    }
    skimmed_tags_[start] = std::move(declared);
}

std::vector<Expr*> Parser::parse_direct_attributes() {
    std::vector<Expr*> attributes;
    NameSet names;
    while (std::optional<DirectAttribute> attribute = parse_direct_attribute()) {
        const LexicalName& written = attribute->name;
        const bool is_declaration = declares_namespace(written);
        const QName name =
            is_declaration ? QName(xmlns_namespace, {}, scanner_.text(written.location)) : resolve(written);
        if (!names.insert(name).second) {
            report(is_declaration ? "XQST0071" : "XQST0040",
                   fmt::format("attribute \"{}\" is given more than once", name.lexical()), written.location);
        }
        if (is_declaration) {
            check_namespace_declaration(*attribute);
        } else {
            attributes.push_back(make(ExprKind::attribute, written.location.offset,
                                      std::move(attribute->parts), Construction{name, {}, nullptr}));
        }
    }
    return attributes;
}

void Parser::check_namespace_declaration(const DirectAttribute& attribute) {
    const Location place = scanner_.span_from(attribute.name.location.offset);
    if (!attribute.is_constant) {
        report("XQST0022", "a namespace declaration cannot hold an enclosed expression", place,
               "Use a computed constructor: namespace prefix { ... }.");
        return;
    }
    const std::string_view prefix = attribute.name.prefix.empty() ? "" : attribute.name.local;
    const std::string_view uri = trim_space(constant_value(attribute.parts));
    if (prefix == "xmlns" || uri == xmlns_namespace || (prefix == "xml") != (uri == xml_namespace))
        report("XQST0070", "the prefixes xml and xmlns and their namespaces cannot be rebound", place);
    else if (!prefix.empty() && uri.empty())
        report("XQST0085", fmt::format("namespace of prefix \"{}\" must not be empty", prefix), place);
}

// Nothing at the end of the attributes.
std::optional<Parser::DirectAttribute> Parser::parse_direct_attribute() {
    const bool is_separated = scanner_.take_space();
    if (!scanner_.looking_at_name())
        return std::nullopt;
    if (!is_separated)
        throw scanner_.unexpected("white space between attributes");
    DirectAttribute attribute;
    attribute.name = scanner_.take_qname("an attribute name");
    scanner_.take_space();
    if (!scanner_.take("="))
        throw scanner_.unexpected("\"=\" after the attribute's name");
    scanner_.take_space();
    if (unit_.is_papers_dialect && scanner_.peek() == '(') {
        attribute.parts.push_back(parse_parenthesized());
        attribute.is_constant = false;
        return attribute;
    }
    if (scanner_.peek() != '"' && scanner_.peek() != '\'') {
        throw scanner_.unexpected("an attribute value in quotes")
            .with_hint(fmt::format("A computed value is written {}=\"{{...}}\".",
                                   scanner_.text(attribute.name.location)));
    }
    parse_attribute_value(attribute);
    return attribute;
}

void Parser::parse_attribute_value(DirectAttribute& attribute) {
    const char quote = scanner_.take_byte();
    for (;;) {
        const std::size_t start = scanner_.position();
        const std::string characters = take_attribute_characters(quote);
        if (!characters.empty())
            attribute.parts.push_back(make_string(start, characters));
        if (scanner_.take({&quote, 1}))
            return;
        if (scanner_.peek() != '{') {
            throw scanner_
                .unexpected(fmt::format("{} to close the value of \"{}\"", quote,
                                        scanner_.text(attribute.name.location)))
                .with_hint(scanner_.peek() == '<' ? R"(Write "<" as &lt; in an attribute value.)" : "");
        }
        attribute.parts.push_back(parse_enclosed());
        attribute.is_constant = false;
    }
}

std::string Parser::take_attribute_characters(char quote) {
    std::string characters;
    for (;;) {
        if (take_escaped_character(characters))
            continue;
        const char c = scanner_.peek();
        if (c == '{' || c == '<' || c == '\0' || (c == quote && scanner_.peek(1) != quote))
            return characters;
        if (c == quote)
            scanner_.take_byte();
        scanner_.take_byte();
        characters += is_xml_space(c) ? ' ' : c;
    }
}

// A reference or a doubled brace.
bool Parser::take_escaped_character(std::string& out) {
    check_interrupts();
    const char c = scanner_.peek();
    if (c == '&') {
        scanner_.take_reference(out);
        return true;
    }
    if (scanner_.take("{{") || scanner_.take("}}")) {
        out += c;
        return true;
    }
    if (c == '}') {
        throw syntax_error(R"("}" has no matching "{")", {static_cast<std::uint32_t>(scanner_.position()), 1})
            .with_hint(R"(Write "}}" for the character itself.)");
    }
    return false;
}

// Up to and including the end tag.
void Parser::parse_element_content(const LexicalName& name, std::vector<Expr*>& content) {
    for (;;) {
        if (Expr* characters = parse_characters())
            content.push_back(characters);
        if (scanner_.peek() == '\0' || scanner_.looking_at("</"))
            return parse_end_tag(name);
        if (at_bare_expression()) {
            parse_bare_expressions(name, content);
        } else if (scanner_.peek() == '{') {
            content.push_back(parse_enclosed());
        } else if (Expr* nested = content.emplace_back(parse_direct_constructor());
                   nested->kind == ExprKind::element) {
            nested->as<Construction>().is_nested = true;
        }
    }
}

// Null if there are none, or only boundary white space that is to be stripped.
Expr* Parser::parse_characters() {
    const std::size_t start = scanner_.position();
    std::string characters;
    bool is_significant = preserves_boundary_space_;
    for (;;) {
        const std::size_t here = scanner_.position();
        const char c = scanner_.peek();
        if (take_escaped_character(characters)) {
            is_significant = true;
        } else if (scanner_.take("<![CDATA[")) {
            characters += scanner_.take_until("]]>", "CDATA section", here);
            is_significant = true;
        } else if (c == '<' || c == '{' || c == '\0' || at_bare_expression()) {
            return is_significant && !characters.empty() ? make_string(start, characters) : nullptr;
        } else {
            characters += scanner_.take_byte();
            is_significant = is_significant || !is_xml_space(c);
        }
    }
}

void Parser::parse_end_tag(const LexicalName& name) {
    const std::string_view opened = scanner_.text(name.location);
    if (!scanner_.take("</"))
        throw syntax_error(fmt::format("element <{0}> is not closed by </{0}>", opened), name.location);
    const Location closing = scanner_.take_qname("an element name directly after \"</\"").location;
    if (scanner_.text(closing) != opened) {
        throw Error("XQST0118",
                    fmt::format("expected end tag </{}>, found </{}>", opened, scanner_.text(closing)))
            .at(closing);
    }
    scanner_.take_space();
    if (!scanner_.take(">"))
        throw scanner_.unexpected("\">\"");
}

Expr* Parser::parse_direct_comment() {
    const std::size_t start = scanner_.position();
    scanner_.take("<!--");
    const std::string content = scanner_.take_until("--", "XML comment", start);
    if (!scanner_.take(">"))
        throw syntax_error("an XML comment cannot hold \"--\"", scanner_.span_from(scanner_.position() - 2));
    return make(ExprKind::comment, start, {make_string(start, content)});
}

Expr* Parser::parse_direct_processing_instruction() {
    const std::size_t start = scanner_.position();
    scanner_.take("<?");
    const std::string_view target = scanner_.take_ncname();
    if (target.empty())
        throw scanner_.unexpected("a name directly after \"<?\"");
    if (equal_ignoring_case(target, "xml")) {
        throw syntax_error("a processing instruction cannot be named \"xml\"", scanner_.span_from(start))
            .with_hint("A query has no XML declaration.");
    }
    if (!scanner_.take_space() && !scanner_.looking_at("?>"))
        throw scanner_.unexpected("white space or \"?>\"");
    const std::string content = scanner_.take_until("?>", "processing instruction", start);
    return make(ExprKind::processing_instruction, start, {make_string(start, content)},
                Construction{QName(target), {}, nullptr});
}

}  // namespace xq
