#include "xdm/atomic/atomic_type.h"

#include <cstddef>
#include <iterator>

namespace xq {
namespace {

using enum AtomicType;

struct TypeRow {
    AtomicType type;
    std::string_view name;
    AtomicType base;
};

constexpr TypeRow types[] = {
    {any_atomic, "xs:anyAtomicType", any_atomic},
    {untyped_atomic, "xs:untypedAtomic", any_atomic},
    {any_uri, "xs:anyURI", any_atomic},
    {string, "xs:string", any_atomic},
    {normalized_string, "xs:normalizedString", string},
    {token, "xs:token", normalized_string},
    {language, "xs:language", token},
    {nmtoken, "xs:NMTOKEN", token},
    {name, "xs:Name", token},
    {ncname, "xs:NCName", name},
    {id, "xs:ID", ncname},
    {idref, "xs:IDREF", ncname},
    {entity, "xs:ENTITY", ncname},
    {numeric, "xs:numeric", any_atomic},
    {float64, "xs:double", any_atomic},
    {float32, "xs:float", any_atomic},
    {decimal, "xs:decimal", any_atomic},
    {integer, "xs:integer", decimal},
    {non_positive_integer, "xs:nonPositiveInteger", integer},
    {negative_integer, "xs:negativeInteger", non_positive_integer},
    {int64, "xs:long", integer},
    {int32, "xs:int", int64},
    {int16, "xs:short", int32},
    {int8, "xs:byte", int16},
    {non_negative_integer, "xs:nonNegativeInteger", integer},
    {positive_integer, "xs:positiveInteger", non_negative_integer},
    {uint64, "xs:unsignedLong", non_negative_integer},
    {uint32, "xs:unsignedInt", uint64},
    {uint16, "xs:unsignedShort", uint32},
    {uint8, "xs:unsignedByte", uint16},
    {duration, "xs:duration", any_atomic},
    {year_month_duration, "xs:yearMonthDuration", duration},
    {day_time_duration, "xs:dayTimeDuration", duration},
    {date_time, "xs:dateTime", any_atomic},
    {date_time_stamp, "xs:dateTimeStamp", date_time},
    {date, "xs:date", any_atomic},
    {time, "xs:time", any_atomic},
    {g_year_month, "xs:gYearMonth", any_atomic},
    {g_year, "xs:gYear", any_atomic},
    {g_month_day, "xs:gMonthDay", any_atomic},
    {g_day, "xs:gDay", any_atomic},
    {g_month, "xs:gMonth", any_atomic},
    {boolean, "xs:boolean", any_atomic},
    {hex_binary, "xs:hexBinary", any_atomic},
    {base64_binary, "xs:base64Binary", any_atomic},
    {qname, "xs:QName", any_atomic},
    {notation, "xs:NOTATION", any_atomic},
    {error, "xs:error", any_atomic},
};

constexpr bool rows_follow_the_enumeration() {
    for (std::size_t i = 0; i < std::size(types); ++i) {
        if (types[i].type != static_cast<AtomicType>(i))
            return false;
    }
    return std::size(types) == static_cast<std::size_t>(error) + 1;
}
static_assert(rows_follow_the_enumeration());

}  // namespace

AtomicType base_type(AtomicType type) {
    return types[static_cast<std::size_t>(type)].base;
}

bool derives_from(AtomicType type, AtomicType ancestor) {
    if (ancestor == numeric)
        return is_numeric(type);
    while (type != ancestor && type != any_atomic)
        type = base_type(type);
    return type == ancestor;
}

AtomicType primitive_type(AtomicType type) {
    while (base_type(type) != any_atomic)
        type = base_type(type);
    return type;
}

std::string_view type_name(AtomicType type) {
    return types[static_cast<std::size_t>(type)].name;
}

std::optional<AtomicType> find_atomic_type(std::string_view local_name) {
    constexpr std::string_view prefix = "xs:";
    for (const TypeRow& row : types) {
        if (row.name.substr(prefix.size()) == local_name)
            return row.type;
    }
    return std::nullopt;
}

}  // namespace xq
