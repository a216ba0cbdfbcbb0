// Functions on numbers, and the math: namespace.
#include <cmath>
#include <limits>
#include <numbers>

#include "eval/context.h"
#include "functions/library.h"
#include "functions/numeric/numeric_format.h"
#include "xdm/atomic/arithmetic.h"
#include "xdm/atomic/cast.h"
#include "xdm/characters.h"
#include "xdm/error.h"

namespace xq {
namespace {

Atomic not_a_number() {
    return Atomic::float64(std::numeric_limits<double>::quiet_NaN());
}

Sequence absolute(Call& call) {
    if (call[0].empty())
        return {};
    const Atomic value = call.atomic(0);
    const bool negative =
        is_floating(value.type()) ? std::signbit(value.as_double()) : value.as_decimal().sign() < 0;
    return negative ? negate(value) : unary_plus(value);
}

template <Rounding mode>
Sequence rounded(Call& call) {
    if (call[0].empty())
        return {};
    return round_number(call.atomic(0), call.has(1) ? call.integer(1) : 0, mode);
}

Sequence number(Call& call) {
    const std::optional<Atomic> value = call.optional_atomic(0);
    if (!value)
        return not_a_number();
    if (is_special_number(*value))
        return untyped_to_double(*value);
    return try_cast(*value, AtomicType::float64).value_or(not_a_number());
}

template <double (*function)(double)>
Sequence unary(Call& call) {
    if (call[0].empty())
        return {};
    return Atomic::float64(function(call.number(0)));
}

template <double (*function)(double, double)>
Sequence binary(Call& call) {
    if (call[0].empty())
        return {};
    return Atomic::float64(function(call.number(0), call.atomic(1).as_double()));
}

double power_of_ten(double exponent) {
    return std::pow(10.0, exponent);
}

Sequence pi(Call&) {
    return Atomic::float64(std::numbers::pi);
}

Sequence call_format_integer(Call& call) {
    if (call[0].empty())
        return string_result("");
    return string_result(format_integer(call.atomic(0).as_decimal(), call.string(1)));
}

// An EQName, or a lexical QName under the namespaces of the call. No name if it is neither.
QName resolve_format_name(std::string_view text, const Call& call) {
    if (const std::size_t brace = text.find('}'); text.starts_with("Q{") && brace != std::string_view::npos)
        return {text.substr(2, brace - 2), "", text.substr(brace + 1)};
    if (is_ncname(text))
        return QName(text);
    const std::optional<Atomic> name =
        try_cast(Atomic::string(text), AtomicType::qname, &call.prolog().namespaces_at(call.place()));
    return name ? name->as_qname() : QName();
}

DecimalFormat find_decimal_format(const Call& call, const std::optional<Atomic>& name) {
    const QName wanted = name ? resolve_format_name(trim_space(name->text()), call) : QName();
    for (const DecimalFormat& format : call.prolog().decimal_formats) {
        if (name ? format.name && format.name == wanted : !format.name)
            return format;
    }
    if (name)
        throw Error("FODF1280", "decimal format " + quote_value(name->text()) + " is not declared");
    return {};
}

Sequence call_format_number(Call& call) {
    const DecimalFormat format = find_decimal_format(call, call.optional_atomic(2));
    return string_result(
        format_number(call.optional_atomic(0).value_or(not_a_number()), call.string(1), format));
}

constexpr std::string_view of_number = "(xs:numeric?) as xs:numeric?";
constexpr std::string_view with_precision = "(xs:numeric? [, xs:integer]) as xs:numeric?";
constexpr std::string_view of_double = "(xs:double?) as xs:double?";

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:abs", of_number, pure, absolute, {Twin::absolute}},
    {"fn:ceiling", of_number, pure, rounded<Rounding::ceiling>, {Twin::rounding, "ceil"}},
    {"fn:floor", of_number, pure, rounded<Rounding::floor>, {Twin::rounding, "floor"}},
    {"fn:round", with_precision, pure, rounded<Rounding::half_ceiling>, {Twin::round_half_up}},
    {"fn:round-half-to-even", with_precision, pure, rounded<Rounding::half_even>},
    {"fn:number", "(xs:anyAtomicType?) as xs:double", pure | context_default, number, {Twin::number}},
    {"fn:format-integer", "(xs:integer?, xs:string [, xs:string?]) as xs:string", pure, call_format_integer},
    {"fn:format-number", "(xs:numeric?, xs:string [, xs:string?]) as xs:string", pure, call_format_number},
    {"math:pi", "() as xs:double", pure, pi},
    {"math:exp", of_double, pure, unary<std::exp>},
    {"math:exp10", of_double, pure, unary<power_of_ten>},
    {"math:log", of_double, pure, unary<std::log>},
    {"math:log10", of_double, pure, unary<std::log10>},
    {"math:sqrt", of_double, pure, unary<std::sqrt>},
    {"math:sin", of_double, pure, unary<std::sin>},
    {"math:cos", of_double, pure, unary<std::cos>},
    {"math:tan", of_double, pure, unary<std::tan>},
    {"math:asin", of_double, pure, unary<std::asin>},
    {"math:acos", of_double, pure, unary<std::acos>},
    {"math:atan", of_double, pure, unary<std::atan>},
    {"math:atan2", "(xs:double, xs:double) as xs:double", pure, binary<std::atan2>},
    {"math:pow", "(xs:double?, xs:numeric) as xs:double?", pure, binary<std::pow>},
};

}  // namespace

std::span<const Builtin> numeric_functions() {
    return table;
}

}  // namespace xq
