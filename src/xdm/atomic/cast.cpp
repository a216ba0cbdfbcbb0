#include "xdm/atomic/cast.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <variant>

#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/error.h"

namespace xq {
namespace {

using enum AtomicType;

enum class Failure {
    forbidden,
    invalid,
    outside_facets,
    not_finite,
    too_many_digits,
    overflow,
    unbound_prefix
};

// Failure is a value here, since `castable as` and comparisons with columns meet it in bulk.
using Outcome = std::variant<Atomic, Failure>;

[[noreturn]] void raise(Failure failure, const Atomic& value, AtomicType target) {
    const std::string_view type = type_name(target);
    const std::string text = quote_value(value.to_string());
    const std::string out_of_range = fmt::format("value {} is out of range for type {}", text, type);
    switch (failure) {
    case Failure::forbidden:
        throw Error("XPTY0004", fmt::format("cannot cast {} to {}", describe(value), type));
    case Failure::not_finite:
        throw Error("FOCA0002", out_of_range);
    case Failure::outside_facets:
        throw Error("FORG0001", out_of_range);
    case Failure::too_many_digits:
        throw Error(target == decimal ? "FOCA0001" : "FOCA0003", out_of_range);
    case Failure::overflow:
        throw Error(is_duration(target) ? "FODT0002" : "FODT0001", out_of_range);
    case Failure::unbound_prefix:
        throw Error("FONS0004", fmt::format("prefix of {} is not bound to a namespace", text));
    case Failure::invalid:
        break;
    }
    throw Error("FORG0001", fmt::format("invalid value for type {}: {}", type, text));
}

bool is_language(std::string_view text) {
    for (bool first = true;; first = false) {
        const std::string_view part = text.substr(0, text.find('-'));
        const auto is_allowed = [&](char c) { return is_ascii_letter(c) || (!first && is_ascii_digit(c)); };
        if (part.empty() || part.size() > 8 || !std::all_of(part.begin(), part.end(), is_allowed))
            return false;
        if (part.size() == text.size())
            return true;
        text.remove_prefix(part.size() + 1);
    }
}

bool matches_pattern_facet(std::string_view text, AtomicType type) {
    switch (type) {
    case language:
        return is_language(text);
    case nmtoken:
        return is_nmtoken(text);
    case name:
        return is_name(text);
    default:
        return !derives_from(type, ncname) || is_ncname(text);
    }
}

Outcome to_string_like(std::string_view text, AtomicType target) {
    if (target == string || target == untyped_atomic)
        return Atomic::from_text(text, target);
    if (target == normalized_string) {
        std::string replaced(text);
        std::replace_if(replaced.begin(), replaced.end(), is_xml_space, ' ');
        return Atomic::from_text(replaced, target);
    }
    const std::string collapsed = collapse_space(text);
    if (!matches_pattern_facet(collapsed, target))
        return Failure::invalid;
    return Atomic::from_text(collapsed, target);
}

template <class Integer>
bool fits(const Decimal& value) {
    const std::optional<std::int64_t> small = value.to_int64();
    return small && std::in_range<Integer>(*small);
}

bool is_within_facets(const Decimal& value, AtomicType type) {
    switch (type) {
    case non_positive_integer:
        return value.sign() <= 0;
    case negative_integer:
        return value.sign() < 0;
    case non_negative_integer:
        return value.sign() >= 0;
    case positive_integer:
        return value.sign() > 0;
    case int64:
        return fits<std::int64_t>(value);
    case int32:
        return fits<std::int32_t>(value);
    case int16:
        return fits<std::int16_t>(value);
    case int8:
        return fits<std::int8_t>(value);
    case uint64:
        return value.sign() >= 0 &&
               fits<std::int64_t>(value + Decimal(std::numeric_limits<std::int64_t>::min()));
    case uint32:
        return fits<std::uint32_t>(value);
    case uint16:
        return fits<std::uint16_t>(value);
    case uint8:
        return fits<std::uint8_t>(value);
    default:
        return true;
    }
}

// To xs:decimal or an integer type.
Outcome from_decimal(const Decimal& value, AtomicType target) {
    if (target == decimal)
        return Atomic::decimal(value);
    const Decimal whole = value.round(0, Rounding::toward_zero);
    if (!is_within_facets(whole, target))
        return Failure::outside_facets;
    return Atomic::decimal(whole).with_type(target);
}

Outcome from_number(const Atomic& value, AtomicType target) {
    if (target == boolean)
        return Atomic::boolean(is_floating(value.type()) ? std::abs(value.as_double()) > 0
                                                         : !value.as_decimal().is_zero());
    if (target == float64 || target == numeric)
        return Atomic::float64(value.as_double());
    if (target == float32)
        return Atomic::float32(value.as_float());
    if (!is_floating(value.type()))
        return from_decimal(value.as_decimal(), target);
    const double number = value.as_double();
    if (!std::isfinite(number))
        return Failure::not_finite;
    return from_decimal(Decimal::exact(target == decimal ? number : std::trunc(number)), target);
}

Outcome parse_number(std::string_view text, AtomicType target) {
    if (target == float64 || target == numeric) {
        const std::optional<double> value = parse_double(text);
        return value ? Outcome(Atomic::float64(*value)) : Failure::invalid;
    }
    if (target == float32) {
        const std::optional<float> value = parse_float(text);
        return value ? Outcome(Atomic::float32(*value)) : Failure::invalid;
    }
    if (target != decimal && text.find('.') != std::string_view::npos)
        return Failure::invalid;
    if (const std::optional<Decimal> value = Decimal::parse(text))
        return from_decimal(*value, target);
    const bool is_long_number = text.size() > Decimal::max_digits &&
                                text.find_first_not_of("+-.0123456789") == std::string_view::npos;
    return is_long_number ? Failure::too_many_digits : Failure::invalid;
}

Outcome parse_temporal(std::string_view text, AtomicType target) {
    DateTime point;
    Duration length;
    const ParseStatus status =
        is_duration(target) ? parse_duration(text, target, length) : parse_date_time(text, target, point);
    if (status != ParseStatus::ok)
        return status == ParseStatus::overflow ? Failure::overflow : Failure::invalid;
    return is_duration(target) ? Atomic::duration(length, target) : Atomic::date_time(point, target);
}

Outcome parse_qname(std::string_view text, const NamespaceBindings& namespaces) {
    if (!is_lexical_qname(text))
        return Failure::invalid;
    const std::size_t colon = text.find(':');
    const std::string_view prefix = colon == std::string_view::npos ? "" : text.substr(0, colon);
    const std::string_view uri = find_namespace(namespaces, prefix);
    if (uri.empty() && !prefix.empty())
        return Failure::unbound_prefix;
    return Atomic::qname(QName(uri, prefix, prefix.empty() ? text : text.substr(colon + 1)));
}

Outcome from_text(std::string_view text, AtomicType target, const NamespaceBindings* namespaces) {
    if (is_string_like(target))
        return to_string_like(text, target);
    text = trim_space(text);
    if (is_numeric(target))
        return parse_number(text, target);
    if (is_calendar(target) || is_duration(target))
        return parse_temporal(text, target);
    if (is_binary(target)) {
        const std::optional<std::string> octets = target == hex_binary ? parse_hex(text) : parse_base64(text);
        return octets ? Outcome(Atomic::from_text(*octets, target)) : Failure::invalid;
    }
    if (target == boolean) {
        const bool truth = text == "true" || text == "1";
        return truth || text == "false" || text == "0" ? Outcome(Atomic::boolean(truth)) : Failure::invalid;
    }
    if (target == qname)
        return namespaces ? parse_qname(text, *namespaces) : parse_qname(text, {});
    return target == error ? Failure::invalid : Failure::forbidden;
}

Outcome from_calendar(const Atomic& value, AtomicType target) {
    const AtomicType source = primitive_type(value.type());
    if (source != date_time && (source != date || target == time))
        return Failure::forbidden;
    const DateTime point = value.as_date_time();
    if (target == date_time_stamp && !point.timezone)
        return Failure::invalid;
    return Atomic::date_time(point, target);
}

Outcome convert(const Atomic& value, AtomicType target, const NamespaceBindings* namespaces) {
    const AtomicType source = value.type();
    if (source == target || target == any_atomic || (target == numeric && is_numeric(source)))
        return value.with_type(source);
    if (is_string_like(source) && (target == string || target == untyped_atomic))
        return value.with_type(target);
    if (source == untyped_atomic || is_string(source))
        return from_text(value.text(), target, namespaces);
    if (target == untyped_atomic || is_string(target))
        return to_string_like(value.to_string(), target);

    if (is_numeric(source) && (is_numeric(target) || target == boolean))
        return from_number(value, target);
    if (source == boolean && is_numeric(target))
        return from_number(Atomic::integer(value.as_boolean() ? 1 : 0), target);
    if (is_calendar(source) && is_calendar(target))
        return from_calendar(value, target);
    if (is_duration(source) && is_duration(target))
        return Atomic::duration(value.as_duration(), target);
    if (is_binary(source) && is_binary(target))
        return value.with_type(target);
    return target == error ? Failure::invalid : Failure::forbidden;
}

std::optional<Atomic> if_succeeded(Outcome outcome) {
    Atomic* value = std::get_if<Atomic>(&outcome);
    return value ? std::optional(std::move(*value)) : std::nullopt;
}

Atomic narrowed(const Duration& length) {
    if (length.months == 0)
        return Atomic::duration(length, day_time_duration);
    return Atomic::duration(length, length.total_nanoseconds() == 0 ? year_month_duration : duration);
}

}  // namespace

Atomic cast(const Atomic& value, AtomicType target, const NamespaceBindings* namespaces) {
    Outcome outcome = convert(value, target, namespaces);
    if (const Failure* failure = std::get_if<Failure>(&outcome))
        raise(*failure, value, target);
    return std::get<Atomic>(std::move(outcome));
}

std::optional<Atomic> try_cast(const Atomic& value, AtomicType target, const NamespaceBindings* namespaces) {
    return if_succeeded(convert(value, target, namespaces));
}

Atomic cast_text(std::string_view text, AtomicType target) {
    std::optional<Atomic> value = try_cast_text(text, target);
    return value ? std::move(*value) : cast(Atomic::untyped(text), target);
}

std::optional<Atomic> try_cast_text(std::string_view text, AtomicType target) {
    return if_succeeded(from_text(text, target, nullptr));
}

Atomic column_value(std::string_view text, AtomicType column_type) {
    std::optional<Atomic> value = try_cast_text(text, column_type);
    if (!value)
        value = Atomic::untyped(text);
    else if (column_type == duration)
        value = narrowed(value->as_duration());
    return value->with_column_type(column_type);
}

bool is_special_number(const Atomic& value) {
    return value.type() == untyped_atomic && value.column_type() == decimal &&
           (value.text() == "NaN" || value.text() == "Infinity" || value.text() == "-Infinity");
}

Atomic untyped_to_double(const Atomic& value) {
    if (is_special_number(value) && value.text() != "NaN")
        return Atomic::float64(value.text().starts_with('-') ? -HUGE_VAL : HUGE_VAL);
    return cast(value, float64);
}

int infinite_date_sign(const Atomic& value) {
    if (value.type() != untyped_atomic || (value.column_type() != date && value.column_type() != date_time))
        return 0;
    return (value.text() == "infinity") - (value.text() == "-infinity");
}

}  // namespace xq
