#include "pg/encoding.h"

#include <fmt/core.h>

#include <algorithm>

#include "xdm/characters.h"
#include "xdm/error.h"

#include "pg/guard.h"

namespace xq::pg {
namespace {

int checked_length(std::string_view text) {
    if (text.size() > MaxAllocSize - VARHDRSZ)
        throw LimitExceeded("result is larger than the 1 GB that one SQL value can hold",
                            "Use xquery_rows to take it an item at a time.");
    return static_cast<int>(text.size());
}

std::string convert(std::string_view text, char* (*conversion)(const char*, int, int)) {
    if (!needs_conversion(text))
        return std::string(text);
    const ScratchMemory scratch;
    const int length = checked_length(text);
    const char* converted = call_server([&] { return conversion(text.data(), length, PG_UTF8); });
    return converted == text.data() ? std::string(text) : converted;
}

// Converts as much as can be, and returns how many bytes of the text that was.
std::size_t convert_prefix(std::string_view text, std::string& out) {
    if (GetDatabaseEncoding() == PG_SQL_ASCII) {
        out += text;
        return text.size();
    }
    std::string source(text);
    std::string converted(text.size() * MAX_CONVERSION_GROWTH + 1, '\0');
    const int taken = call_server([&] {
        const Oid conversion = FindDefaultConversionProc(PG_UTF8, GetDatabaseEncoding());
        if (!OidIsValid(conversion))
            return 0;
        return pg_do_encoding_conversion_buf(
            conversion, PG_UTF8, GetDatabaseEncoding(), reinterpret_cast<unsigned char*>(source.data()),
            static_cast<int>(source.size()), reinterpret_cast<unsigned char*>(converted.data()),
            static_cast<int>(converted.size()), true);
    });
    out.append(converted, 0, converted.find('\0'));
    return taken;
}

// Calls `lacking` for each character that the encoding lacks.
template <class Lacking>
std::string convert_with(std::string_view text, const Lacking& lacking) {
    constexpr std::size_t piece_size = 256;
    std::string out;
    for (std::size_t position = 0; position < text.size();) {
        std::size_t end = position;
        while (end < text.size() && end - position < piece_size)
            decode_utf8(text, end);
        position += convert_prefix(text.substr(position, end - position), out);
        if (position < end)
            lacking(decode_utf8(text, position), out);
    }
    return out;
}

}  // namespace

bool needs_conversion(std::string_view text) {
    return GetDatabaseEncoding() != PG_UTF8 &&
           std::any_of(text.begin(), text.end(), [](char c) { return IS_HIGHBIT_SET(c); });
}

std::string to_utf8(std::string_view text) {
    return convert(text, pg_server_to_any);
}

std::string from_utf8(std::string_view text) {
    return convert(text, pg_any_to_server);
}

std::string from_utf8_with_references(std::string_view text) {
    if (!needs_conversion(text))
        return std::string(text);
    return convert_with(text, [](char32_t character, std::string& out) {
        out += fmt::format("&#x{:X};", static_cast<std::uint32_t>(character));
    });
}

bool can_encode(std::string_view text) {
    bool is_whole = true;
    if (needs_conversion(text))
        convert_with(text, [&](char32_t, std::string&) { is_whole = false; });
    return is_whole;
}

std::string_view varlena_bytes(Datum value) {
    auto* bytes = reinterpret_cast<varlena*>(DatumGetPointer(value));
    if (VARATT_IS_EXTERNAL(bytes) || VARATT_IS_COMPRESSED(bytes))
        bytes = call_server([&] { return detoast_attr(bytes); });
    return {VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes)};
}

Datum text_datum(std::string_view utf8) {
    const std::string converted = needs_conversion(utf8) ? from_utf8(utf8) : "";
    const std::string_view bytes = converted.empty() ? utf8 : converted;
    const int length = checked_length(bytes);
    return call_server([&] { return PointerGetDatum(cstring_to_text_with_len(bytes.data(), length)); });
}

}  // namespace xq::pg
