#include "pg/type_writers.h"

#include <array>
#include <charconv>
#include <cstring>

#include "xdm/cast.h"
#include "xdm/temporal.h"

#include "pg/encoding.h"
#include "pg/guard.h"

namespace xq::pg {
namespace {

constexpr std::int64_t days_to_server_epoch = POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE;

void append_integer(std::string& out, std::int64_t value) {
    std::array<char, 24> digits;
    out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr - digits.data());
}

template <class Integer>
std::string_view write_integer(Datum value, Oid /*type*/, std::string& buffer) {
    append_integer(buffer, static_cast<Integer>(value));
    return buffer;
}

std::string_view write_boolean(Datum value, Oid /*type*/, std::string& /*buffer*/) {
    return DatumGetBool(value) ? "true" : "false";
}

std::string_view write_float(Datum value, Oid type, std::string& buffer) {
    if (type == FLOAT4OID)
        append_float(buffer, DatumGetFloat4(value));
    else
        append_double(buffer, DatumGetFloat8(value));
    return buffer;
}

bool is_inline(Datum value) {
    return !VARATT_IS_EXTERNAL(DatumGetPointer(value)) && !VARATT_IS_COMPRESSED(DatumGetPointer(value));
}

std::string_view write_text(Datum value, Oid /*type*/, std::string& buffer) {
    if (is_inline(value) && !needs_conversion(varlena_bytes(value)))
        return varlena_bytes(value);
    const ScratchMemory scratch;
    return buffer = to_utf8(varlena_bytes(value));
}

std::string_view write_padded_text(Datum value, Oid type, std::string& buffer) {
    const std::string_view text = write_text(value, type, buffer);
    return text.substr(0, text.find_last_not_of(' ') + 1);
}

// Ranges, points and the like spell their parts by these settings.
class DefaultStyles {
public:
    DefaultStyles() {
        session_timezone = call_server([] { return pg_tzset("UTC"); });
        DateStyle = USE_ISO_DATES;
        IntervalStyle = INTSTYLE_POSTGRES;
        extra_float_digits = 1;
    }
    DefaultStyles(const DefaultStyles&) = delete;
    DefaultStyles& operator=(const DefaultStyles&) = delete;
    ~DefaultStyles() {
        session_timezone = time_zone_;
        DateStyle = date_style_;
        IntervalStyle = interval_style_;
        extra_float_digits = float_digits_;
    }

private:
    pg_tz* time_zone_ = session_timezone;
    int date_style_ = DateStyle;
    int interval_style_ = IntervalStyle;
    int float_digits_ = extra_float_digits;
};

std::string_view write_by_output_function(Datum value, Oid type, std::string& buffer) {
    const ScratchMemory scratch;
    const DefaultStyles styles;
    return buffer = to_utf8(call_server([&] {
               Oid function = InvalidOid;
               bool is_varlena = false;
               getTypeOutputInfo(type, &function, &is_varlena);
               return OidOutputFunctionCall(function, value);
           }));
}

std::string_view write_name(Datum value, Oid /*type*/, std::string& buffer) {
    return buffer = to_utf8(NameStr(*DatumGetName(value)));
}

// Reads the short form of a numeric, which is on disk and so never changes: a header of sign, scale and
// weight, then digits in base 10000. The output function would take longer than all the rest of a row.
std::string_view write_numeric(Datum value, Oid type, std::string& buffer) {
    const std::string_view bytes = is_inline(value) ? varlena_bytes(value) : "";
    const auto word = [&](std::ptrdiff_t index) {
        std::uint16_t bits = 0;
        if (index >= 0 && static_cast<std::size_t>(index) < bytes.size() / 2)
            std::memcpy(&bits, bytes.data() + 2 * index, 2);
        return bits;
    };
    const std::uint16_t header = word(0);
    if ((header & 0xC000) != 0x8000)
        return write_by_output_function(value, type, buffer);
    const int scale = (header & 0x1F80) >> 7;
    const int weight = (header & 0x3F) - (header & 0x40);
    const auto append_group = [&](int index, int count) {
        const int group = index < 0 ? 0 : word(index + 1);
        const std::array<char, 4> digits = {
            static_cast<char>('0' + group / 1000), static_cast<char>('0' + group / 100 % 10),
            static_cast<char>('0' + group / 10 % 10), static_cast<char>('0' + group % 10)};
        buffer.append(digits.data(), std::min(count, 4));
    };

    if (header & 0x2000)
        buffer += '-';
    append_integer(buffer, weight < 0 ? 0 : word(1));
    for (int index = 1; index <= weight; ++index)
        append_group(index, 4);
    if (scale > 0)
        buffer += '.';
    for (int written = 0; written < scale; written += 4)
        append_group(weight + 1 + written / 4, scale - written);
    return buffer;
}

std::string_view write_money(Datum value, Oid /*type*/, std::string& buffer) {
    const ScratchMemory scratch;
    return write_numeric(call_server([&] { return DirectFunctionCall1(cash_numeric, value); }), NUMERICOID,
                         buffer);
}

DateTime from_microseconds(std::int64_t microseconds, std::int64_t days) {
    const std::int64_t seconds = floor_divide<std::int64_t>(microseconds, USECS_PER_SEC);
    return {seconds + days * seconds_per_day,
            static_cast<std::int32_t>((microseconds - seconds * USECS_PER_SEC) * 1000), std::nullopt};
}

std::string_view write_date(Datum value, Oid /*type*/, std::string& buffer) {
    const DateADT date = DatumGetDateADT(value);
    if (DATE_NOT_FINITE(date))
        return DATE_IS_NOBEGIN(date) ? EARLY : LATE;
    append_date_time(buffer, from_microseconds(0, date + days_to_server_epoch), AtomicType::date);
    return buffer;
}

std::string_view write_timestamp(Datum value, Oid type, std::string& buffer) {
    const Timestamp timestamp = DatumGetTimestamp(value);
    if (TIMESTAMP_NOT_FINITE(timestamp))
        return TIMESTAMP_IS_NOBEGIN(timestamp) ? EARLY : LATE;
    DateTime time = from_microseconds(timestamp, days_to_server_epoch);
    if (type == TIMESTAMPTZOID)
        time.timezone = 0;
    append_date_time(buffer, time, AtomicType::date_time);
    return buffer;
}

std::string_view write_time(Datum value, Oid type, std::string& buffer) {
    const TimeTzADT* zoned = type == TIMETZOID ? DatumGetTimeTzADTP(value) : nullptr;
    const TimeADT microseconds = zoned ? zoned->time : DatumGetTimeADT(value);
    DateTime time = from_microseconds(microseconds, 0);
    if (zoned && (zoned->zone % 60 != 0 || std::abs(zoned->zone) > max_timezone_minutes * 60))
        return write_by_output_function(value, type, buffer);
    if (zoned)
        time.timezone = static_cast<std::int16_t>(-zoned->zone / 60);
    append_date_time(buffer, time, AtomicType::time);
    if (microseconds == USECS_PER_DAY)
        buffer.replace(0, 2, "24");
    return buffer;
}

std::string_view write_interval(Datum value, Oid /*type*/, std::string& buffer) {
    const Interval& interval = *DatumGetIntervalP(value);
    const bool has_negative = interval.month < 0 || interval.day < 0 || interval.time < 0;
    const bool has_positive = interval.month > 0 || interval.day > 0 || interval.time > 0;
    if (has_negative && has_positive) {
        std::array<char, MAXDATELEN + 1> text;
        call_server([&] {
            pg_itm parts = {};
            interval2itm(interval, &parts);
            EncodeInterval(&parts, INTSTYLE_POSTGRES, text.data());
        });
        return buffer = text.data();
    }
    const Duration duration = {interval.month, interval.day * seconds_per_day + interval.time / USECS_PER_SEC,
                               static_cast<std::int32_t>(interval.time % USECS_PER_SEC * 1000)};
    append_duration(buffer, duration, AtomicType::duration);
    return buffer;
}

std::string_view write_bytes(Datum value, Oid /*type*/, std::string& buffer) {
    const ScratchMemory scratch;
    Atomic::from_text(varlena_bytes(value), AtomicType::base64_binary).append_to(buffer);
    return buffer;
}

}  // namespace

TypeWriter writer_for(Oid base_type) {
    switch (base_type) {
    case INT2OID:
        return write_integer<std::int16_t>;
    case INT4OID:
        return write_integer<std::int32_t>;
    case INT8OID:
        return write_integer<std::int64_t>;
    case BOOLOID:
        return write_boolean;
    case FLOAT4OID:
    case FLOAT8OID:
        return write_float;
    case NUMERICOID:
        return write_numeric;
    case MONEYOID:
        return write_money;
    case TEXTOID:
    case VARCHAROID:
    case XMLOID:
        return write_text;
    case BPCHAROID:
        return write_padded_text;
    case NAMEOID:
        return write_name;
    case DATEOID:
        return write_date;
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
        return write_timestamp;
    case TIMEOID:
    case TIMETZOID:
        return write_time;
    case INTERVALOID:
        return write_interval;
    case BYTEAOID:
        return write_bytes;
    default:
        return write_by_output_function;
    }
}

}  // namespace xq::pg
