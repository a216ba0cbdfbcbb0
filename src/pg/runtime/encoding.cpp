#include "pg/runtime/encoding.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"

#include "pg/runtime/guard.h"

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

// Calls lacking(position, character, out) for each character that the encoding lacks.
template <class Lacking>
std::string convert_with(std::string_view text, const Lacking& lacking) {
    constexpr std::size_t piece_size = 256;
    std::string out;
    for (std::size_t position = 0; position < text.size();) {
        std::size_t end = position;
        while (end < text.size() && end - position < piece_size)
            decode_utf8(text, end);
        position += convert_prefix(text.substr(position, end - position), out);
        if (const std::size_t start = position; start < end)
            lacking(start, decode_utf8(text, position), out);
        check_interrupts();
    }
    return out;
}

void write_reference(std::size_t /*position*/, char32_t character, std::string& out) {
    out += fmt::format("&#x{:X};", static_cast<std::uint32_t>(character));
}

// Tells the places in well-formed XML where a character reference means a character.
class ReferencePlaces {
public:
    explicit ReferencePlaces(std::string_view xml) : xml_(xml) {}

    // Ask in rising order.
    bool includes(std::size_t position) {
        while (end_ <= position)
            take_run();
        return allows_references_;
    }

private:
    void take_run() {
        const std::string_view rest = xml_.substr(end_);
        const auto take = [&](std::size_t length, bool allows_references) {
            end_ += std::min(length, rest.size());
            allows_references_ = allows_references;
        };
        const auto through = [&](std::string_view closing, std::size_t from) {
            return std::min(rest.find(closing, from), rest.size()) + closing.size();
        };
        if (is_in_tag_ && (rest[0] == '"' || rest[0] == '\''))
            return take(through(rest.substr(0, 1), 1), true);
        if (!is_in_tag_ && rest[0] != '<')
            return take(rest.find('<'), true);
        for (const auto& [opening, closing] : verbatim) {
            if (rest.starts_with(opening))
                return take(through(closing, opening.size()), false);
        }
        const std::size_t stop = std::min(rest.find_first_of("\"'>"), rest.size());
        is_in_tag_ = !rest.substr(stop).starts_with('>');
        take(is_in_tag_ ? stop : stop + 1, false);
    }

    static constexpr std::array<std::pair<std::string_view, std::string_view>, 4> verbatim = {
        {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}, {"<!", ">"}}};

    std::string_view xml_;
    std::size_t end_ = 0;  // of the current run
    bool allows_references_ = true;
    bool is_in_tag_ = false;
};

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
    return convert_with(text, write_reference);
}

bool can_encode(std::string_view text) {
    bool is_whole = true;
    if (needs_conversion(text))
        convert_with(text, [&](std::size_t, char32_t, std::string&) { is_whole = false; });
    return is_whole;
}

std::string_view varlena_bytes(Datum value) {
    auto* bytes = reinterpret_cast<varlena*>(DatumGetPointer(value));
    if (VARATT_IS_EXTERNAL(bytes) || VARATT_IS_COMPRESSED(bytes))
        bytes = call_server([&] { return detoast_attr(bytes); });
    return {VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes)};
}

Datum bytes_datum(std::string_view bytes) {
    const int length = checked_length(bytes);
    // It runs for every row, and so asks for memory in the way that needs no guard.
    auto* value = static_cast<varlena*>(palloc_extended(length + VARHDRSZ, MCXT_ALLOC_NO_OOM));
    if (!value)
        throw std::bad_alloc();
    SET_VARSIZE(value, length + VARHDRSZ);
    bytes.copy(VARDATA(value), length);
    return PointerGetDatum(value);
}

Datum text_datum(std::string_view utf8) {
    return needs_conversion(utf8) ? bytes_datum(from_utf8(utf8)) : bytes_datum(utf8);
}

Datum xml_datum(std::string_view utf8) {
    if (!needs_conversion(utf8))
        return bytes_datum(utf8);
    ReferencePlaces places(utf8);
    return bytes_datum(convert_with(utf8, [&](std::size_t position, char32_t character, std::string& out) {
        if (!places.includes(position))
            throw Error("SERE0008",
                        fmt::format("character U+{:04X} has no equivalent in encoding \"{}\"",
                                    static_cast<std::uint32_t>(character), GetDatabaseEncodingName()))
                .with_detail("Only text and attribute values can hold a character reference.");
        write_reference(position, character, out);
    }));
}

}  // namespace xq::pg
