// Functions that reach documents. They see what Documents offers, and never a file or a URL.
#include <fmt/core.h>

#include <algorithm>

#include "functions/json/json.h"
#include "functions/library.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/serialize/encoding.h"

namespace xq {
namespace {

Sequence doc(Call& call) {
    return call[0].empty() ? Sequence() : call.documents().document(call.string(0), call.place());
}

Sequence doc_available(Call& call) {
    return boolean_result(!call[0].empty() && call.documents().is_available(call.string(0), call.place()));
}

Sequence collection(Call& call) {
    return call.documents().collection(call.optional_item(0) ? std::optional(call.string(0)) : std::nullopt,
                                       call.place());
}

Sequence uri_collection(Call& call) {
    Sequence uris;
    for (const Item& item : collection(call)) {
        check_interrupts();
        if (item.is_node() && !item.node().tree().document_uri().empty())
            uris.push_back(Atomic::any_uri(item.node().tree().document_uri()));
    }
    return uris;
}

std::string read_text(const Call& call, std::string_view encoding) {
    std::optional<std::string> text = call.documents().text(call.string(0), encoding);
    if (!text) {
        throw Error("FOUT1170", fmt::format("text {} is not available", quote_value(call.string(0))))
            .with_detail("A query cannot read files or URLs.")
            .with_hint("Pass the text in a variable, or read it from a table.");
    }
    return std::move(*text);
}

std::string read_unparsed_text(const Call& call) {
    if (call.has(1) && !Encoding::find(call.string(1)))
        throw Error("FOUT1190", fmt::format("unknown encoding {}", quote_value(call.string(1))));
    std::string text = read_text(call, call.string(1));
    for (std::size_t position = 0; position < text.size();) {
        check_interrupts();
        if (const char32_t c = decode_utf8(text, position); !is_xml_character(c))
            throw Error("FOUT1190",
                        fmt::format("text has character U+{:04X}, which XML lacks", std::uint32_t{c}));
    }
    return text;
}

Sequence unparsed_text(Call& call) {
    return call[0].empty() ? Sequence() : string_result(read_unparsed_text(call));
}

Sequence unparsed_text_lines(Call& call) {
    const std::string text = call[0].empty() ? "" : read_unparsed_text(call);
    Sequence lines;
    for (std::string_view rest = text; !rest.empty();) {
        check_interrupts();
        const std::size_t end = std::min(rest.find_first_of("\r\n"), rest.size());
        lines.push_back(Atomic::string(rest.substr(0, end)));
        rest.remove_prefix(std::min(end + (rest.substr(end).starts_with("\r\n") ? 2 : 1), rest.size()));
    }
    return lines;
}

Sequence unparsed_text_available(Call& call) {
    try {
        return boolean_result(!unparsed_text(call).empty());
    } catch (const Error&) {
        return boolean_result(false);
    }
}

Sequence json_doc(Call& call) {
    return call[0].empty() ? Sequence() : parse_json(read_text(call, ""), call);
}

Sequence sql_query(Call& call) {
    std::vector<Sequence> parameters;
    for (std::size_t index = 1; index < call.size(); ++index)
        parameters.push_back(std::move(call[index]));
    return call.documents().select(call.string(0), parameters, call.place());
}

Sequence load_xquery_module(Call&) {
    throw Error("FOQM0006", "load-xquery-module() is not supported").with_hint("Use import module.");
}

Sequence transform(Call&) {
    throw Error("FOXT0004", "transform() is not supported").with_detail("There is no XSLT processor.");
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:doc", "(xs:string?) as document-node()?", repeatable, doc},
    {"fn:doc-available", "(xs:string?) as xs:boolean", repeatable, doc_available},
    {"fn:collection", "([xs:string?]) as item()*", repeatable, collection},
    {"fn:uri-collection", "([xs:string?]) as xs:anyURI*", repeatable, uri_collection},
    {"fn:unparsed-text", "(xs:string? [, xs:string]) as xs:string?", repeatable, unparsed_text},
    {"fn:unparsed-text-lines", "(xs:string? [, xs:string]) as xs:string*", repeatable, unparsed_text_lines},
    {"fn:unparsed-text-available", "(xs:string? [, xs:string]) as xs:boolean", repeatable,
     unparsed_text_available},
    {"fn:json-doc", "(xs:string? [, map(*)]) as item()?", repeatable, json_doc},
    {"fn:load-xquery-module", "(xs:string [, map(*)]) as map(*)", impure, load_xquery_module},
    {"fn:transform", "(map(*)) as map(*)", impure, transform},
    {"sql:query", "(xs:string [, item()*]) as element(tuple)*", impure | variadic, sql_query},
};

}  // namespace

std::span<const Builtin> document_functions() {
    return table;
}

}  // namespace xq
