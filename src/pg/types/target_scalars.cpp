// Scalars go through their types' input functions, respelled where SQL does not read XML Schema's spelling.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "xdm/array.h"
#include "xdm/ascii.h"
#include "xdm/atomic/cast.h"
#include "xdm/atomic/temporal.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/serialize/output.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/types/target.h"

namespace xq::pg {
namespace {

bool is_exact_number(Oid type) {
    return type == INT2OID || type == INT4OID || type == INT8OID || type == NUMERICOID || type == MONEYOID;
}

// The implicit time zone is UTC, and the year 0 is 1 BC. Any other text is left for SQL to read.
std::string respell_date(std::string_view text, Oid type) {
    std::optional<Atomic> value = try_cast_text(text, AtomicType::date_time);
    if (!value)
        value = try_cast_text(text, AtomicType::date);
    if (!value)
        return std::string(text);
    DateTime time = value->as_date_time();
    if (type != TIMESTAMPTZOID)
        time.timezone.reset();
    else if (!time.timezone)
        time.timezone = 0;
    std::string spelling;
    append_date_time(spelling, time, AtomicType::date_time);
    const long long year = std::stoll(spelling);
    return year > 0 ? spelling : fmt::format("{:04}{} BC", 1 - year, spelling.substr(spelling.find('-', 1)));
}

// SQL wants the sign on each number.
std::string respell_duration(std::string_view text) {
    if (!text.starts_with("-P"))
        return std::string(text);
    std::string spelling;
    for (const char c : text.substr(1)) {
        if (is_ascii_digit(c) && !spelling.empty() && spelling.back() >= 'A')
            spelling += '-';
        spelling += c;
    }
    return spelling;
}

Datum binary(const Item& item) {
    const bool is_hex = item.is_atomic() && item.atomic().type() == AtomicType::hex_binary;
    const Atomic value = is_hex ? item.atomic() : cast_text(string_value(item), AtomicType::base64_binary);
    return bytes_datum(value.text());
}

}  // namespace

Datum Target::parse(std::string_view text) const {
    std::string encoded = from_utf8(text);
    return call_server([&] {
        // The input of money follows the locale.
        if (type_ == MONEYOID)
            return DirectFunctionCall1(numeric_cash,
                                       OidInputFunctionCall(F_NUMERIC_IN, encoded.data(), NUMERICOID, -1));
        return OidInputFunctionCall(input_function_, encoded.data(), input_parameter_, typmod_);
    });
}

// The most common values need neither a copy nor an input function.
std::optional<Datum> Target::plain_scalar(std::string_view text) const {
    if (type_ == TEXTOID && std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; }))
        return bytes_datum(text);
    if (type_ != INT4OID && type_ != INT8OID)
        return std::nullopt;
    std::int32_t number = 0;
    const auto [end, fault] = std::from_chars(text.begin(), text.end(), number);
    if (fault != std::errc() || end != text.end())
        return std::nullopt;
    return type_ == INT4OID ? Int32GetDatum(number) : Int64GetDatum(number);
}

NullableDatum Target::scalar(const Item& item, CharacterPolicy& characters) const {
    if (const auto plain = item.is_node() ? plain_scalar(item.node().string_value()) : std::nullopt)
        return {*plain, false};
    if (item.is_function())
        throw Error("XPTY0004", fmt::format("{} cannot take {}", role_, describe_type(item)))
            .with_hint("Maps and arrays need the type json or jsonb.");
    const bool has_exponent = is_exact_number(type_) && item.is_atomic() &&
                              is_floating(item.atomic().type()) && std::isfinite(item.atomic().as_double());
    std::string whole;
    append_escaped(whole, string_value(item), Escape::none, characters);
    if (has_exponent)
        whole = to_utf8(call_server([&] {
            return OidOutputFunctionCall(F_NUMERIC_OUT,
                                         OidInputFunctionCall(F_NUMERIC_IN, whole.data(), NUMERICOID, -1));
        }));
    if (kind_ == Kind::string)
        return {parse(whole), false};

    const std::string_view text = trim_space(whole);
    if (text.empty())
        return {0, true};
    if (type_ == BYTEAOID)
        return {binary(item), false};
    if (type_ == DATEOID || type_ == TIMESTAMPOID || type_ == TIMESTAMPTZOID)
        return {parse(respell_date(text, type_)), false};
    return {parse(type_ == INTERVALOID ? respell_duration(text) : text), false};
}

// A node holds JSON text, as a json column does in a base view. Other items are the values themselves.
Datum Target::json(const Sequence& items, CharacterPolicy& characters) const {
    if (items.size() == 1 && items.front().is_node())
        return parse(items.front().node().string_value());
    std::vector<Sequence> members;
    for (const Item& item : items) {
        check_interrupts();
        members.emplace_back(item);
    }
    std::string text;
    serialize(items.size() == 1 ? items : make_ref<Array>(std::move(members)), {.method = OutputMethod::json},
              text, characters);
    return parse(text);
}

}  // namespace xq::pg
