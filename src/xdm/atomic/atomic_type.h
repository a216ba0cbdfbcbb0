// The built-in atomic types and their hierarchy.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace xq {

// Each family is a contiguous range, which the predicates below rely on.
enum class AtomicType : std::uint8_t {
    any_atomic,

    untyped_atomic,
    any_uri,
    string,
    normalized_string,
    token,
    language,
    nmtoken,
    name,
    ncname,
    id,
    idref,
    entity,

    numeric,  // the union of double, float and decimal
    float64,
    float32,
    decimal,
    integer,
    non_positive_integer,
    negative_integer,
    int64,
    int32,
    int16,
    int8,
    non_negative_integer,
    positive_integer,
    uint64,
    uint32,
    uint16,
    uint8,

    duration,
    year_month_duration,
    day_time_duration,

    date_time,
    date_time_stamp,
    date,
    time,
    g_year_month,
    g_year,
    g_month_day,
    g_day,
    g_month,

    boolean,
    hex_binary,
    base64_binary,
    qname,
    notation,
    error,  // the union without members
};

// Also true of a type and itself, and of a union and its members.
bool derives_from(AtomicType type, AtomicType ancestor);
AtomicType base_type(AtomicType type);

// As in XML Schema: that of xs:integer is xs:decimal, that of xs:dayTimeDuration is xs:duration.
AtomicType primitive_type(AtomicType type);

std::string_view type_name(AtomicType type);  // "xs:integer"
std::optional<AtomicType> find_atomic_type(std::string_view local_name);

constexpr bool is_numeric(AtomicType type) {
    return type >= AtomicType::numeric && type <= AtomicType::uint8;
}
constexpr bool is_floating(AtomicType type) {
    return type == AtomicType::float64 || type == AtomicType::float32;
}
constexpr bool is_integer(AtomicType type) {
    return type >= AtomicType::integer && type <= AtomicType::uint8;
}
// xs:string and the types derived from it.
constexpr bool is_string(AtomicType type) {
    return type >= AtomicType::string && type <= AtomicType::entity;
}
// Those, xs:untypedAtomic and xs:anyURI.
constexpr bool is_string_like(AtomicType type) {
    return type >= AtomicType::untyped_atomic && type <= AtomicType::entity;
}
constexpr bool is_duration(AtomicType type) {
    return type >= AtomicType::duration && type <= AtomicType::day_time_duration;
}
// Dates, times and the Gregorian fragments: the types that hold a DateTime.
constexpr bool is_calendar(AtomicType type) {
    return type >= AtomicType::date_time && type <= AtomicType::g_month;
}
constexpr bool is_binary(AtomicType type) {
    return type == AtomicType::hex_binary || type == AtomicType::base64_binary;
}

}  // namespace xq
