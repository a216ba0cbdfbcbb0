#include "pg/types/quick_writers.h"

#include <array>
#include <charconv>
#include <cstring>

#include "xdm/serialize/escape.h"

namespace xq::pg {
namespace {

constexpr auto digit_pairs = [] {
    std::array<std::array<char, 2>, 100> pairs{};
    for (std::size_t value = 0; value < pairs.size(); ++value)
        pairs[value] = {static_cast<char>('0' + value / 10), static_cast<char>('0' + value % 10)};
    return pairs;
}();

char* put_two_digits(char* out, std::size_t value) {
    std::memcpy(out, digit_pairs[value % 100].data(), 2);
    return out + 2;
}

char* put_four_digits(char* out, std::size_t value) {
    return put_two_digits(put_two_digits(out, value / 100), value);
}

template <class Integer>
char* put_integer(Datum value, char* out) {
    return std::to_chars(out, out + SqlType::quick_room, static_cast<Integer>(value)).ptr;
}

char* put_boolean(Datum value, char* out) {
    const std::string_view text = DatumGetBool(value) ? "true" : "false";
    return out + text.copy(out, text.size());
}

// The bytes of a value that is short and not toasted; otherwise none.
std::string_view short_bytes(Datum value) {
    constexpr std::size_t longest = SqlType::quick_room / longest_reference;
    const char* const data = DatumGetPointer(value);
    if (VARATT_IS_EXTERNAL(data) || VARATT_IS_COMPRESSED(data) || VARSIZE_ANY_EXHDR(data) > longest)
        return {};
    return {VARDATA_ANY(data), VARSIZE_ANY_EXHDR(data)};
}

// Reads the short form of a numeric, which is on disk and so never changes: a header of sign, scale and
// weight, then digits in base 10000. Its weight and scale are both below 64.
char* put_numeric(Datum value, char* out) {
    const std::string_view bytes = short_bytes(value);
    const auto word = [&](std::ptrdiff_t index) {
        std::uint16_t bits = 0;
        if (static_cast<std::size_t>(index) < bytes.size() / 2)
            std::memcpy(&bits, bytes.data() + 2 * index, 2);
        return bits;
    };
    const std::uint16_t header = word(0);
    if ((header & 0xC000) != 0x8000)
        return nullptr;
    const int scale = (header & 0x1F80) >> 7;
    const int weight = (header & 0x3F) - (header & 0x40);
    const auto group = [&](int index) -> std::size_t { return index < 0 ? 0 : word(index + 1); };

    if (header & 0x2000)
        *out++ = '-';
    out = put_integer<std::uint16_t>(weight < 0 ? 0 : group(0), out);
    for (int index = 1; index <= weight; ++index)
        out = put_four_digits(out, group(index));
    if (scale == 0)
        return out;
    *out++ = '.';
    for (int written = 0; written < scale; written += 4)
        put_four_digits(out + written, group(weight + 1 + written / 4));
    return out + scale;
}

// For the years 1000 to 9999.
char* put_date(Datum value, char* out) {
    constexpr DateADT first = -365'242;
    constexpr DateADT last = 2'921'939;
    const DateADT days = DatumGetDateADT(value);
    if (days < first || days > last)
        return nullptr;
    int year = 0;
    int month = 0;
    int day = 0;
    j2date(days + POSTGRES_EPOCH_JDATE, &year, &month, &day);
    out = put_four_digits(out, year);
    *out++ = '-';
    out = put_two_digits(out, month);
    *out++ = '-';
    return put_two_digits(out, day);
}

char* put_text(Datum value, char* out) {
    const std::string_view text = short_bytes(value);
    return text.empty() ? nullptr : copy_escaped(text, out);
}

char* put_padded_text(Datum value, char* out) {
    const std::string_view text = short_bytes(value);
    return text.empty() ? nullptr : copy_escaped(text.substr(0, text.find_last_not_of(' ') + 1), out);
}

}  // namespace

SqlType::QuickWriter quick_writer_for(Oid base_type) {
    const bool is_utf8 = GetDatabaseEncoding() == PG_UTF8;
    switch (base_type) {
    case INT2OID:
        return put_integer<std::int16_t>;
    case INT4OID:
        return put_integer<std::int32_t>;
    case INT8OID:
        return put_integer<std::int64_t>;
    case BOOLOID:
        return put_boolean;
    case NUMERICOID:
        return put_numeric;
    case DATEOID:
        return put_date;
    case TEXTOID:
    case VARCHAROID:
        return is_utf8 ? put_text : nullptr;
    case BPCHAROID:
        return is_utf8 ? put_padded_text : nullptr;
    default:
        return nullptr;
    }
}

}  // namespace xq::pg
