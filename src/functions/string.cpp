// Functions on strings and URIs, other than those with regular expressions.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "functions/library.h"
#include "syntax/uri.h"
#include "xdm/atomic/collation.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/serialize/escape.h"
#include "xdm/unicode.h"

namespace xq {
namespace {

Sequence codepoints_to_string(Call& call) {
    std::string text;
    while (const std::optional<Item> item = call.next()) {
        const std::int64_t code = item->atomic().as_int64().value_or(-1);
        if (code < 0 || code > 0x10FFFF || !is_xml_character(static_cast<char32_t>(code)))
            throw Error("FOCH0001",
                        fmt::format("{} is not the code of an XML character", item->atomic().to_string()));
        append_utf8(text, static_cast<char32_t>(code));
    }
    return string_result(text);
}

Sequence string_to_codepoints(Call& call) {
    const std::string_view text = call.string(0);
    Sequence codes;
    for (std::size_t position = 0; position < text.size();) {
        check_interrupts();
        codes.push_back(Atomic::integer(std::int64_t{decode_utf8(text, position)}));
    }
    return codes;
}

Sequence compare(Call& call) {
    const Collation& collation = call.collation(2);
    if (call[0].empty() || call[1].empty())
        return {};
    return integer_result(collation.compare(call.string(0), call.string(1)));
}

Sequence codepoint_equal(Call& call) {
    if (call[0].empty() || call[1].empty())
        return {};
    return boolean_result(call.string(0) == call.string(1));
}

Sequence collation_key(Call& call) {
    return Atomic::from_text(call.collation(1).sort_key(call.string(0)), AtomicType::base64_binary);
}

Sequence contains_token(Call& call) {
    const Collation& collation = call.collation(2);
    const std::string_view wanted = trim_space(call.string(1));
    if (wanted.empty())
        return boolean_result(false);
    while (const std::optional<Item> item = call.next()) {
        for (std::string_view rest = trim_space(item->atomic().text()); !rest.empty();) {
            check_interrupts();
            const std::string_view token = rest.substr(0, rest.find_first_of(" \t\n\r"));
            if (collation.equals(token, wanted))
                return boolean_result(true);
            rest = trim_space(rest.substr(token.size()));
        }
    }
    return boolean_result(false);
}

Sequence concat(Call& call) {
    std::string text;
    for (std::size_t i = 0; i < call.size(); ++i) {
        check_interrupts();
        if (!call[i].empty())
            call[i].front().atomic().append_to(text);
    }
    return string_result(text);
}

Sequence string_join(Call& call) {
    std::string text;
    std::string_view separator;
    const std::string_view between = call.string(1);
    while (const std::optional<Item> item = call.next()) {
        text += std::exchange(separator, between);
        item->atomic().append_to(text);
    }
    return string_result(text);
}

// The number of bytes in the first `count` characters.
std::size_t byte_length(std::string_view text, double count) {
    if (count >= static_cast<double>(text.size()))
        return text.size();
    std::size_t end = 0;
    for (auto left = static_cast<std::size_t>(count); left > 0 && end < text.size(); --left) {
        check_interrupts();
        decode_utf8(text, end);
    }
    return end;
}

double round_half_up(double value) {
    const double below = std::floor(value);
    return value - below >= 0.5 ? below + 1 : below;
}

Sequence substring(Call& call) {
    const double start = round_half_up(call.number(1));
    const double end = call.has(2) ? start + round_half_up(call.number(2)) : INFINITY;
    const double first = std::max(start, 1.0);
    if (std::isnan(start) || std::isnan(end) || end <= first)
        return string_result("");
    std::string_view text = call.string(0);
    text.remove_prefix(byte_length(text, first - 1));
    return string_result(text.substr(0, byte_length(text, end - first)));
}

Sequence string_length(Call& call) {
    return integer_result(static_cast<std::int64_t>(count_characters(call.string(0))));
}

Sequence normalize_space(Call& call) {
    return string_result(collapse_space(call.string(0)));
}

Sequence normalize_unicode(Call& call) {
    const std::string form = call.has(1) ? to_upper_case(trim_space(call.string(1))) : "NFC";
    return form.empty() ? string_result(call.string(0)) : string_result(to_normal_form(call.string(0), form));
}

Sequence upper_case(Call& call) {
    return string_result(to_upper_case(call.string(0)));
}

Sequence lower_case(Call& call) {
    return string_result(to_lower_case(call.string(0)));
}

// Moves past the next character and gives its bytes, or none at the end.
std::string_view take_character(std::string_view text, std::size_t& position) {
    const std::size_t start = position;
    if (position < text.size())
        decode_utf8(text, position);
    return text.substr(start, position - start);
}

Sequence translate(Call& call) {
    const std::string_view text = call.string(0);
    const std::string_view from = call.string(1);
    const std::string_view to = call.string(2);
    std::unordered_map<char32_t, std::string_view> replacements;
    for (std::size_t in_from = 0, in_to = 0; in_from < from.size();) {
        check_interrupts();
        replacements.try_emplace(decode_utf8(from, in_from), take_character(to, in_to));
    }
    std::string result;
    for (std::size_t position = 0; position < text.size();) {
        check_interrupts();
        const std::size_t start = position;
        const auto found = replacements.find(decode_utf8(text, position));
        result += found == replacements.end() ? text.substr(start, position - start) : found->second;
    }
    return string_result(result);
}

std::optional<Collation::Match> find_substring(const Call& call) {
    return call.collation(2).find(call.string(0), call.string(1));
}

Sequence contains(Call& call) {
    return boolean_result(find_substring(call).has_value());
}

Sequence starts_with(Call& call) {
    return boolean_result(call.collation(2).starts_with(call.string(0), call.string(1)));
}

Sequence ends_with(Call& call) {
    return boolean_result(call.collation(2).ends_with(call.string(0), call.string(1)));
}

Sequence substring_before(Call& call) {
    const std::optional<Collation::Match> match = find_substring(call);
    return string_result(match ? call.string(0).substr(0, match->offset) : "");
}

Sequence substring_after(Call& call) {
    const std::optional<Collation::Match> match = find_substring(call);
    return string_result(match ? call.string(0).substr(match->offset + match->length) : "");
}

Sequence encode_for_uri(Call& call) {
    return string_result(percent_encode(call.string(0), R"( !"#$%&'()*+,/:;<=>?@[\]^`{|})"));
}

Sequence iri_to_uri(Call& call) {
    return string_result(percent_encode(call.string(0), R"( "<>\^`{|})"));
}

Sequence escape_html_uri(Call& call) {
    return string_result(percent_encode(call.string(0)));
}

Sequence resolve_against_base(Call& call) {
    if (call[0].empty())
        return {};
    const std::string_view reference = call.string(0);
    if (!is_uri_reference(reference))
        throw Error("FORG0002", fmt::format("{} is not a valid URI", quote_value(reference)));
    if (!UriParts(reference).scheme.empty())
        return Atomic::any_uri(reference);

    const std::string_view base = call.has(1) ? call.string(1) : call.base_uri();
    if (base.empty() && !call.has(1)) {
        throw Error("FONS0005", "query has no base URI")
            .with_hint("Pass one as the second argument, or declare base-uri in the prolog.");
    }
    const UriParts parts(base);
    const bool is_hierarchical = !parts.authority.empty() || parts.path.starts_with('/');
    if (!is_uri_reference(base) || parts.scheme.empty() || !is_hierarchical || !parts.fragment.empty()) {
        throw Error("FORG0002", fmt::format("{} cannot serve as a base URI", quote_value(base)))
            .with_detail("A base URI is absolute and hierarchical, and has no fragment.");
    }
    return Atomic::any_uri(resolve_uri(reference, base));
}

constexpr std::string_view string_to_string = "(xs:string?) as xs:string";
constexpr std::string_view substring_test = "(xs:string?, xs:string? [, xs:string]) as xs:boolean";
constexpr std::string_view substring_cut = "(xs:string?, xs:string? [, xs:string]) as xs:string";

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:codepoints-to-string", "(xs:integer*) as xs:string", pure | streams_first, codepoints_to_string},
    {"fn:string-to-codepoints", "(xs:string?) as xs:integer*", pure, string_to_codepoints},
    {"fn:compare", "(xs:string?, xs:string? [, xs:string]) as xs:integer?", pure, compare},
    {"fn:codepoint-equal", "(xs:string?, xs:string?) as xs:boolean?", pure, codepoint_equal},
    {"fn:collation-key", "(xs:string [, xs:string]) as xs:base64Binary", pure, collation_key},
    {"fn:contains-token", "(xs:string*, xs:string [, xs:string]) as xs:boolean", pure | streams_first,
     contains_token},
    {"fn:concat",
     "(xs:anyAtomicType?, xs:anyAtomicType?) as xs:string",
     pure | variadic | text_of_nodes,
     concat,
     {Twin::concatenation}},
    {"fn:string-join",
     "(xs:anyAtomicType* [, xs:string]) as xs:string",
     pure | streams_first | text_of_nodes,
     string_join,
     {Twin::joining}},
    {"fn:substring",
     "(xs:string?, xs:double [, xs:double]) as xs:string",
     pure,
     substring,
     {Twin::substring}},
    {"fn:string-length",
     "(xs:string?) as xs:integer",
     pure | context_string_default,
     string_length,
     {Twin::of_strings, "length"}},
    {"fn:normalize-space",
     string_to_string,
     pure | context_string_default,
     normalize_space,
     {Twin::normalized_space}},
    {"fn:normalize-unicode", "(xs:string? [, xs:string]) as xs:string", pure, normalize_unicode},
    {"fn:upper-case", string_to_string, pure, upper_case, {Twin::letter_case, "upper"}},
    {"fn:lower-case", string_to_string, pure, lower_case, {Twin::letter_case, "lower"}},
    {"fn:translate",
     "(xs:string?, xs:string, xs:string) as xs:string",
     pure,
     translate,
     {Twin::of_strings, "translate"}},
    {"fn:contains", substring_test, pure, contains, {Twin::contains}},
    {"fn:starts-with", substring_test, pure, starts_with, {Twin::prefix}},
    {"fn:ends-with", substring_test, pure, ends_with, {Twin::suffix}},
    {"fn:substring-before", substring_cut, pure, substring_before, {Twin::text_before}},
    {"fn:substring-after", substring_cut, pure, substring_after, {Twin::text_after}},
    {"fn:encode-for-uri", string_to_string, pure, encode_for_uri},
    {"fn:iri-to-uri", string_to_string, pure, iri_to_uri},
    {"fn:escape-html-uri", string_to_string, pure, escape_html_uri},
    {"fn:resolve-uri", "(xs:string? [, xs:string]) as xs:anyURI?", pure, resolve_against_base},
};

}  // namespace

std::span<const Builtin> string_functions() {
    return table;
}

}  // namespace xq
