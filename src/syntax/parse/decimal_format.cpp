// Decimal format declarations.
#include <fmt/core.h>
#include <unicode/uchar.h>

#include <algorithm>

#include "syntax/parse/grammar.h"
#include "xdm/characters.h"

namespace xq {
namespace {

struct Property {
    std::string_view name;
    char32_t DecimalFormat::*character = nullptr;  // one of these two is set
    std::string DecimalFormat::*text = nullptr;
};

constexpr Property properties[] = {
    {"decimal-separator", &DecimalFormat::decimal_separator},
    {"grouping-separator", &DecimalFormat::grouping_separator},
    {"exponent-separator", &DecimalFormat::exponent_separator},
    {"minus-sign", &DecimalFormat::minus_sign},
    {"percent", &DecimalFormat::percent},
    {"per-mille", &DecimalFormat::per_mille},
    {"zero-digit", &DecimalFormat::zero_digit},
    {"digit", &DecimalFormat::digit},
    {"pattern-separator", &DecimalFormat::pattern_separator},
    {"infinity", nullptr, &DecimalFormat::infinity},
    {"NaN", nullptr, &DecimalFormat::nan},
};

bool has_distinct_picture_characters(const DecimalFormat& format) {
    std::u32string signs = {format.decimal_separator, format.grouping_separator, format.exponent_separator,
                            format.percent,           format.per_mille,          format.digit,
                            format.pattern_separator};
    for (char32_t digit = 0; digit < 10; ++digit)
        signs += format.zero_digit + digit;
    std::sort(signs.begin(), signs.end());
    return std::adjacent_find(signs.begin(), signs.end()) == signs.end();
}

}  // namespace

void Parser::parse_decimal_format(QName name, std::size_t start) {
    const std::string title =
        name ? fmt::format("decimal format Q{{{}}}{}", name.uri(), name.local()) : "default decimal format";
    declare_once(title, "XQST0111", start);
    DecimalFormat format;
    format.name = std::move(name);
    while (scanner_.at_name()) {
        const std::size_t property_start = scanner_.position();
        const auto* property =
            std::find_if(std::begin(properties), std::end(properties),
                         [&](const Property& known) { return scanner_.accept(known.name); });
        if (property == std::end(properties))
            scanner_.fail("a property of a decimal format");
        declare_once(fmt::format("{} of {}", property->name, title), "XQST0114", property_start);
        scanner_.expect("=");
        if (property->text)
            format.*property->text = scanner_.string_literal();
        else
            format.*property->character = parse_format_character(property->name);
    }
    if (!has_distinct_picture_characters(format))
        report("XQST0098", fmt::format("{} gives one character two meanings", title),
               scanner_.span_from(start));
    unit_.prolog.decimal_formats.push_back(std::move(format));
}

char32_t Parser::parse_format_character(std::string_view property) {
    const std::size_t start = scanner_.token_start();
    const std::string value = scanner_.string_literal();
    std::size_t end = 0;
    const char32_t character = value.empty() ? 0 : decode_utf8(value, end);
    if (value.empty() || end != value.size())
        report("XQST0097", fmt::format("{} must be a single character", property), scanner_.span_from(start));
    else if (property == "zero-digit" && u_charDigitValue(static_cast<UChar32>(character)) != 0)
        report("XQST0097", "zero-digit must be a digit whose value is zero", scanner_.span_from(start));
    return character;
}

}  // namespace xq
