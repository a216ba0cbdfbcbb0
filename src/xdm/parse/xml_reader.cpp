// Decides whether text is a document or content, and hands it to the parser in a form that the parser takes.
#include "xdm/parse/xml_reader.h"

#include <optional>

#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/parse/xml_reader_plain.h"
#include "xdm/parse/xml_reader_sax.h"

namespace xq {
namespace {

constexpr std::string_view declaration_start = "<?xml";
constexpr std::size_t npos = std::string_view::npos;

std::string_view without_byte_order_mark(std::string_view text) {
    constexpr std::string_view mark = "\xEF\xBB\xBF";
    return text.starts_with(mark) ? text.substr(mark.size()) : text;
}

std::size_t skip_space(std::string_view text, std::size_t position) {
    return std::min(text.find_first_not_of(" \t\r\n", position), text.size());
}

std::size_t skip_past(std::string_view text, std::size_t position, std::string_view end) {
    position = text.find(end, position);
    return position == npos ? text.size() : position + end.size();
}

// Zero without an XML declaration.
std::size_t declaration_length(std::string_view text) {
    const std::size_t after = declaration_start.size();
    return text.starts_with(declaration_start) && skip_space(text, after) > after
               ? skip_past(text, after, "?>")
               : 0;
}

// What follows the leading white space, comments and processing instructions.
std::string_view after_prolog(std::string_view text) {
    for (;;) {
        text.remove_prefix(skip_space(text, 0));
        if (text.starts_with("<?"))
            text.remove_prefix(skip_past(text, 2, "?>"));
        else if (text.starts_with("<!--"))
            text.remove_prefix(skip_past(text, 4, "-->"));
        else
            return text;
    }
}

void read_fragment(std::string_view text, TreeBuilder& builder, const Projection* projection) {
    const std::size_t length = declaration_length(text);
    std::string declaration(text.substr(0, length));
    if (length > 0) {
        if (declaration.find("encoding") == npos || declaration.find("standalone") != npos)
            throw Error(
                "FODC0006",
                "invalid XML at line 1: a text declaration needs \"encoding\" and has no \"standalone\"");
        if (declaration.find("version") == npos)
            declaration.insert(declaration_start.size(), R"( version="1.0")");
    }
    parse_xml_content(declaration, text.substr(length), builder, projection);
}

void read_content(std::string_view text, TreeBuilder& builder, const Projection* projection) {
    const std::size_t length = declaration_length(text);
    const std::size_t start = length > 0 ? skip_space(text, length) : 0;
    parse_xml_content(text.substr(0, start), text.substr(start), builder, projection);
}

// White space around the root element belongs to content but not to a document, and only a parse tells which
// of the two a text is. Returns the document in that doubtful case alone.
std::optional<Node> read_if_padded_document(std::string_view text, const Projection* projection) {
    const std::string_view body = after_prolog(text);
    const bool is_bare =
        body.size() == text.size() && text.ends_with('>') && !text.ends_with("-->") && !text.ends_with("?>");
    if (is_bare || !body.starts_with('<'))
        return std::nullopt;
    TreeBuilder builder;
    builder.start_document();
    try {
        parse_xml_document(text, builder, projection);
    } catch (const Error&) {
        return std::nullopt;  // reading it as content finds any real fault again
    }
    return builder.finish();
}

// Either fills the builder or returns a finished document.
std::optional<Node> read(std::string_view text, TreeBuilder& builder, XmlForm form,
                         const Projection* projection) {
    text = without_byte_order_mark(text);
    if (form == XmlForm::fragment)
        read_fragment(text, builder, projection);
    else if (form == XmlForm::document || after_prolog(text).starts_with("<!DOCTYPE"))
        parse_xml_document(text, builder, projection);
    else if (std::optional<Node> document = read_if_padded_document(text, projection))
        return document;
    else
        read_content(text, builder, projection);
    return std::nullopt;
}

}  // namespace

void read_xml(std::string_view utf8, TreeBuilder& builder, XmlForm form) {
    if (const std::optional<Node> document = read(utf8, builder, form, nullptr))
        builder.copy(*document);
}

Node read_xml_document(std::string_view utf8, XmlForm form, const Projection* projection) {
    if (form != XmlForm::fragment) {
        if (std::optional<Node> document = read_plain_document(utf8, projection))
            return *document;
    }
    TreeBuilder builder;
    builder.start_document();
    const std::optional<Node> document = read(utf8, builder, form, projection);
    return document ? *document : builder.finish();
}

}  // namespace xq
