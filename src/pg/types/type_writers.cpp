#include "pg/types/type_writers.h"

#include <array>

#include "xdm/atomic/cast.h"
#include "xdm/atomic/temporal.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/types/quick_writers.h"

namespace xq::pg {
namespace {

constexpr std::int64_t days_to_server_epoch = POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE;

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

// What the quick writer leaves of a numeric, SQL spells as XML does.
std::string_view write_quickly(Datum value, Oid type, std::string& buffer) {
    std::array<char, SqlType::quick_room> text;
    const char* end = quick_writer_for(type)(value, text.data());
    return end ? buffer.assign(text.data(), end - text.data())
               : write_by_output_function(value, type, buffer);
}

std::string_view write_money(Datum value, Oid /*type*/, std::string& buffer) {
    const ScratchMemory scratch;
    return write_quickly(call_server([&] { return DirectFunctionCall1(cash_numeric, value); }), NUMERICOID,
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
    case INT4OID:
    case INT8OID:
    case BOOLOID:
    case NUMERICOID:
        return write_quickly;
    case FLOAT4OID:
    case FLOAT8OID:
        return write_float;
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
