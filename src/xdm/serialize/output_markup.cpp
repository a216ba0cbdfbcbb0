#include "xdm/serialize/output_markup.h"

#include <fmt/core.h>

#include <algorithm>

#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/serialize/output_html.h"
#include "xdm/unicode.h"

namespace xq {
namespace {

constexpr std::size_t indent_width = 2;

bool contains(const std::vector<QName>& names, const QName& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

std::string in_quotes(const std::string& identifier) {
    const char quote = identifier.find('"') == std::string::npos ? '"' : '\'';
    return fmt::format(" {0}{1}{0}", quote, identifier);
}

bool has_attribute_with_prefix(const Node& element, std::string_view prefix) {
    const std::uint32_t end = element.tree().first_child(element.index());
    for (std::uint32_t index = element.index() + 1; index < end; ++index) {
        if (element.tree().name(index).prefix() == prefix)
            return true;
    }
    return false;
}

}  // namespace

MarkupWriter::MarkupWriter(const OutputParameters& parameters, std::string& out, CharacterPolicy& policy)
    : parameters_(parameters),
      out_(out),
      characters_(parameters, out, policy),
      is_html_(parameters.method == OutputMethod::html),
      is_html5_(parameters.is_html5()) {}

void MarkupWriter::write_declaration() {
    if (parameters_.byte_order_mark && parameters_.encoding.is_unicode())
        append_utf8(out_, 0xFEFF);
    if (is_html_ || parameters_.omit_xml_declaration)
        return;
    out_ +=
        fmt::format(R"(<?xml version="{}" encoding="{}")",
                    parameters_.version.empty() ? "1.0" : parameters_.version, parameters_.encoding.name());
    if (parameters_.standalone)
        out_ += *parameters_.standalone ? R"( standalone="yes")" : R"( standalone="no")";
    out_ += parameters_.indent ? "?>\n" : "?>";
}

void MarkupWriter::write_doctype(const QName& root) {
    const std::string& system = parameters_.doctype_system;
    const bool has_public = !parameters_.doctype_public.empty() && (is_html_ || !system.empty());
    if (system.empty() && !has_public && !(is_html5_ && html_name(root) == "html"))
        return;
    out_ += "<!DOCTYPE ";
    if (is_html_)
        out_ += "html";
    else
        write_name(root, keeps_prefix(root));
    if (has_public)
        out_ += " PUBLIC" + in_quotes(parameters_.doctype_public);
    if (!system.empty())
        characters_.escape((has_public ? "" : " SYSTEM") + in_quotes(system), TextPlace::markup);
    out_ += parameters_.indent ? ">\n" : ">";
}

void MarkupWriter::write(const Node& node, std::size_t depth, const NamespaceBindings& in_scope,
                         bool may_indent) {
    in_scope_ = in_scope;
    base_depth_ = depth;
    may_indent_ = may_indent && parameters_.indent;
    const Tree& tree = node.tree();
    for (std::uint32_t index = node.index(); index < tree.end(node.index());) {
        check_interrupts();
        index = write_child(node.at(index));
        while (!open_.empty() && tree.end(open_.back().index) == index)
            write_end_tag(tree);
    }
}

void MarkupWriter::start_line(std::size_t depth) {
    out_.append("\n").append(depth * indent_width, ' ');
}

// Returns the next node to write.
std::uint32_t MarkupWriter::write_child(const Node& node) {
    const OpenElement parent = open_.empty() ? OpenElement() : open_.back();
    if ((parent.indents && node.kind() == NodeKind::text) ||
        (parent.has_content_type && is_content_type(node)))
        return node.tree().end(node.index());
    if (parent.indents)
        start_line(base_depth_ + open_.size());

    switch (node.kind()) {
    case NodeKind::element:
        return write_element(node);
    case NodeKind::text:
        if (parent.text_place == TextPlace::cdata)
            characters_.write_unmapped(node.string_value(), TextPlace::cdata);
        else
            characters_.write(node.string_value(), parent.text_place);
        break;
    case NodeKind::comment:
        out_ += "<!--";
        characters_.escape(node.string_value(), TextPlace::markup);
        out_ += "-->";
        break;
    case NodeKind::processing_instruction:
        write_processing_instruction(node);
        break;
    default:
        break;
    }
    return node.index() + 1;
}

void MarkupWriter::write_processing_instruction(const Node& node) {
    if (is_html_ && node.string_value().find('>') != std::string_view::npos)
        throw Error("SERE0015", R"(a processing instruction in HTML cannot contain ">")");
    out_ += "<?";
    write_name(node.name(), false);
    if (!node.string_value().empty())
        out_ += ' ';
    characters_.escape(node.string_value(), TextPlace::markup);
    out_ += is_html_ ? ">" : "?>";
}

std::uint32_t MarkupWriter::write_element(const Node& element) {
    const Tree& tree = element.tree();
    const QName& name = element.name();
    const std::string html = html_name(name);
    const OpenElement opened{element.index(), in_scope_.size(), text_place(name, html),
                             indents_content(element, html),
                             html == "head" && parameters_.include_content_type};

    out_ += '<';
    write_name(name, keeps_prefix(name));
    if (open_.empty() || is_html5_ || !tree.shares_namespaces(element.index(), open_.back().index))
        write_namespaces(element);
    const std::uint32_t content = tree.first_child(element.index());
    for (std::uint32_t index = element.index() + 1; index < content; ++index)
        write_attribute(element.at(index), html);

    if (content == tree.end(element.index()) && !opened.has_content_type) {
        const bool is_void = is_void_element(html, is_html5_);
        if (is_void || (html.empty() && parameters_.method != OutputMethod::xhtml)) {
            out_ += !is_void ? "/>" : is_html_ ? ">" : " />";
            in_scope_.resize(opened.outer_bindings);
            return content;
        }
    }
    out_ += '>';
    open_.push_back(opened);
    if (opened.has_content_type)
        write_content_type(name);
    return content;
}

void MarkupWriter::write_attribute(const Node& attribute, std::string_view html_element) {
    const std::string_view value = attribute.string_value();
    const bool is_html_attribute = !html_element.empty() && attribute.name().uri().empty();
    const std::string html = is_html_attribute ? to_lower_case(attribute.name().local()) : "";
    out_ += ' ';
    write_name(attribute.name(), true);
    if (is_html_ && is_boolean_attribute(html) && to_lower_case(value) == html)
        return;

    TextPlace place = is_html_ && !html_element.empty() ? TextPlace::html_attribute : TextPlace::attribute;
    if (!open_.empty() && open_.back().text_place == TextPlace::script)
        place = TextPlace::script;
    out_ += "=\"";
    if (parameters_.escape_uri_attributes && is_uri_attribute(html_element, html))
        characters_.escape(percent_encode(to_normal_form(value, "NFC")), place);
    else
        characters_.write(value, place);
    out_ += '"';
}

void MarkupWriter::write_content_type(const QName& head) {
    if (open_.back().indents)
        start_line(base_depth_ + open_.size());
    out_ += '<';
    write_name(QName(head.uri(), head.prefix(), "meta"), keeps_prefix(head));
    out_ += R"( http-equiv="Content-Type" content=")";
    characters_.escape(parameters_.media_type.empty() ? "text/html" : parameters_.media_type,
                       TextPlace::attribute);
    out_.append("; charset=").append(parameters_.encoding.name()).append(is_html_ ? "\">" : "\" />");
}

void MarkupWriter::write_end_tag(const Tree& tree) {
    const OpenElement element = open_.back();
    open_.pop_back();
    in_scope_.resize(element.outer_bindings);
    const QName& name = tree.name(element.index);
    if (is_html_ && is_void_element(html_name(name), is_html5_))
        return;
    if (element.indents)
        start_line(base_depth_ + open_.size());
    out_ += "</";
    write_name(name, keeps_prefix(name));
    out_ += '>';
}

void MarkupWriter::write_name(const QName& name, bool with_prefix) {
    if (with_prefix && !name.prefix().empty()) {
        characters_.escape(name.prefix(), TextPlace::markup);
        out_ += ':';
    }
    characters_.escape(name.local(), TextPlace::markup);
}

void MarkupWriter::write_namespaces(const Node& element) {
    const bool takes_default = !keeps_prefix(element.name());
    if (takes_default || element.tree().find_namespace(element.index(), "").empty())
        declare({"", std::string(takes_default ? element.name().uri() : "")});
    for (const NamespaceBinding& binding : element.in_scope_namespaces()) {
        const bool is_dropped = binding.prefix.empty()
                                    ? takes_default
                                    : is_html5_ && is_html5_namespace(binding.uri) &&
                                          !has_attribute_with_prefix(element, binding.prefix);
        if (!is_dropped)
            declare(binding);
    }
    if (!parameters_.undeclare_prefixes || is_html_)
        return;
    for (const NamespaceBinding& outer : NamespaceBindings(in_scope_)) {
        if (!outer.prefix.empty() && element.tree().find_namespace(element.index(), outer.prefix).empty())
            declare({outer.prefix, ""});
    }
}

void MarkupWriter::declare(const NamespaceBinding& binding) {
    check_interrupts();
    if (find_namespace(in_scope_, binding.prefix) == binding.uri)
        return;
    out_ += binding.prefix.empty() ? " xmlns" : " xmlns:";
    characters_.escape(binding.prefix, TextPlace::markup);
    out_ += "=\"";
    characters_.escape(binding.uri, TextPlace::attribute);
    out_ += '"';
    in_scope_.push_back(binding);
}

std::string MarkupWriter::html_name(const QName& element) const {
    if (parameters_.method == OutputMethod::xml)
        return {};
    const bool is_html = element.uri().empty() ? is_html_ || is_html5_
                                               : element.uri() == xhtml_namespace && (!is_html_ || is_html5_);
    return is_html ? to_lower_case(element.local()) : "";
}

bool MarkupWriter::keeps_prefix(const QName& element) const {
    return !is_html5_ || !is_html5_namespace(element.uri());
}

bool MarkupWriter::is_inline(const Node& node) const {
    if (parameters_.method == OutputMethod::xml || node.kind() != NodeKind::element)
        return false;
    const QName& name = node.name();
    return (name.uri().empty() || is_html5_namespace(name.uri())) &&
           is_inline_element(to_lower_case(name.local()));
}

// Only among elements, comments and processing instructions, and never below a place where it was not
// allowed.
bool MarkupWriter::indents_content(const Node& element, std::string_view html) const {
    if (!(open_.empty() ? may_indent_ : open_.back().indents) || is_formatted_element(html) ||
        is_inline(element))
        return false;
    const std::vector<QName>& suppressed = parameters_.suppress_indentation;
    if (std::any_of(suppressed.begin(), suppressed.end(), [&](const QName& name) {
            return name == element.name() || (!html.empty() && html_name(name) == html);
        }))
        return false;
    if (const auto space = element.attribute(xml_namespace, "space");
        space && trim_space(space->string_value()) == "preserve")
        return false;

    const Tree& tree = element.tree();
    bool has_element = html == "head" && parameters_.include_content_type;
    for (std::uint32_t child = tree.first_child(element.index()); child < tree.end(element.index());
         child = tree.end(child)) {
        check_interrupts();
        if (tree.kind(child) == NodeKind::text ? !is_all_space(tree.string_value(child))
                                               : html != "head" && is_inline(element.at(child)))
            return false;
        has_element = has_element || tree.kind(child) == NodeKind::element;
    }
    return has_element;
}

TextPlace MarkupWriter::text_place(const QName& element, std::string_view html) const {
    if (is_html_ && (html == "script" || html == "style" ||
                     (!open_.empty() && open_.back().text_place == TextPlace::script)))
        return TextPlace::script;
    const bool is_xml = !is_html_ || html.empty();
    return is_xml && contains(parameters_.cdata_section_elements, element) ? TextPlace::cdata
                                                                           : TextPlace::content;
}

bool MarkupWriter::is_content_type(const Node& node) const {
    if (node.kind() != NodeKind::element || html_name(node.name()) != "meta")
        return false;
    const Tree& tree = node.tree();
    const std::uint32_t end = tree.first_child(node.index());
    for (std::uint32_t index = node.index() + 1; index < end; ++index) {
        if (to_lower_case(tree.name(index).lexical()) == "http-equiv")
            return to_lower_case(trim_space(tree.string_value(index))) == "content-type";
    }
    return false;
}

}  // namespace xq
