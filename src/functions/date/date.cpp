// Functions on dates, times and durations.
#include <fmt/core.h>

#include "functions/date/date_format.h"
#include "functions/date/date_ietf.h"
#include "functions/library.h"
#include "xdm/error.h"

namespace xq {
namespace {

enum class Part { year, month, day, hours, minutes, seconds, timezone };

Atomic seconds_value(std::int64_t whole, std::int32_t nanoseconds) {
    return Atomic::decimal(Decimal(whole * nanoseconds_per_second + nanoseconds, 9));
}

Atomic timezone_value(std::int64_t offset_minutes) {
    return Atomic::duration({0, offset_minutes * 60, 0}, AtomicType::day_time_duration);
}

template <Part part>
Sequence from_duration(Call& call) {
    if (call[0].empty())
        return {};
    const Duration value = call.atomic(0).as_duration();
    switch (part) {
    case Part::year:
        return integer_result(value.months / 12);
    case Part::month:
        return integer_result(value.months % 12);
    case Part::day:
        return integer_result(value.seconds / seconds_per_day);
    case Part::hours:
        return integer_result(value.seconds / 3600 % 24);
    case Part::minutes:
        return integer_result(value.seconds / 60 % 60);
    default:
        return seconds_value(value.seconds % 60, value.nanoseconds);
    }
}

template <Part part>
Sequence from_calendar(Call& call) {
    if (call[0].empty())
        return {};
    const DateTime value = call.atomic(0).as_date_time();
    switch (part) {
    case Part::year:
        return integer_result(value.date().year);
    case Part::month:
        return integer_result(value.date().month);
    case Part::day:
        return integer_result(value.date().day);
    case Part::hours:
        return integer_result(value.hour());
    case Part::minutes:
        return integer_result(value.minute());
    case Part::seconds:
        return seconds_value(value.second(), value.nanoseconds);
    default:
        return value.timezone ? timezone_value(*value.timezone) : Sequence();
    }
}

Sequence combine_date_and_time(Call& call) {
    if (call[0].empty() || call[1].empty())
        return {};
    const DateTime date = call.atomic(0).as_date_time();
    const DateTime time = call.atomic(1).as_date_time();
    if (date.timezone && time.timezone && date.timezone != time.timezone)
        throw Error("FORG0008", fmt::format("{} and {} have different time zones", describe(call.atomic(0)),
                                            describe(call.atomic(1))));
    return Atomic::date_time({date.seconds + time.second_of_day(), time.nanoseconds,
                              date.timezone ? date.timezone : time.timezone});
}

std::optional<std::int16_t> timezone_argument(const Call& call) {
    if (!call.has(1))
        return 0;
    if (call[1].empty())
        return std::nullopt;
    const Duration offset = call.atomic(1).as_duration();
    if (offset.nanoseconds != 0 || offset.seconds % 60 != 0 ||
        std::abs(offset.seconds / 60) > max_timezone_minutes) {
        throw Error("FODT0003", "invalid time zone " + quote_value(call.atomic(1).to_string()))
            .with_detail("A time zone is a whole number of minutes, from -PT14H to PT14H.");
    }
    return static_cast<std::int16_t>(offset.seconds / 60);
}

Sequence adjust(Call& call) {
    if (call[0].empty())
        return {};
    const Atomic value = call.atomic(0);
    return Atomic::date_time(adjust_to_timezone(value.as_date_time(), timezone_argument(call)),
                             primitive_type(value.type()));
}

template <AtomicType type>
Sequence current(Call& call) {
    constexpr std::int64_t per_second = 1'000'000;
    const std::int64_t whole = floor_divide(call.current_time(), per_second);
    const auto microseconds = static_cast<std::int32_t>(call.current_time() - whole * per_second);
    return Atomic::date_time({whole, microseconds * 1000, 0}, type);
}

Sequence implicit_timezone(Call&) {
    return timezone_value(0);
}

Sequence format(Call& call) {
    if (call[0].empty())
        return {};
    return string_result(
        format_date_time(call.atomic(0), call.string(1), {call.string(2), call.string(3), call.string(4)}));
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:parse-ietf-date", "(xs:string?) as xs:dateTime?", pure, parse_ietf_date},
    {"fn:years-from-duration", "(xs:duration?) as xs:integer?", pure, from_duration<Part::year>},
    {"fn:months-from-duration", "(xs:duration?) as xs:integer?", pure, from_duration<Part::month>},
    {"fn:days-from-duration",
     "(xs:duration?) as xs:integer?",
     pure,
     from_duration<Part::day>,
     {Twin::whole_days}},
    {"fn:hours-from-duration", "(xs:duration?) as xs:integer?", pure, from_duration<Part::hours>},
    {"fn:minutes-from-duration", "(xs:duration?) as xs:integer?", pure, from_duration<Part::minutes>},
    {"fn:seconds-from-duration", "(xs:duration?) as xs:decimal?", pure, from_duration<Part::seconds>},

    {"fn:year-from-dateTime",
     "(xs:dateTime?) as xs:integer?",
     pure,
     from_calendar<Part::year>,
     {Twin::component, "year"}},
    {"fn:month-from-dateTime",
     "(xs:dateTime?) as xs:integer?",
     pure,
     from_calendar<Part::month>,
     {Twin::component, "month"}},
    {"fn:day-from-dateTime",
     "(xs:dateTime?) as xs:integer?",
     pure,
     from_calendar<Part::day>,
     {Twin::component, "day"}},
    {"fn:hours-from-dateTime",
     "(xs:dateTime?) as xs:integer?",
     pure,
     from_calendar<Part::hours>,
     {Twin::component, "hours"}},
    {"fn:minutes-from-dateTime",
     "(xs:dateTime?) as xs:integer?",
     pure,
     from_calendar<Part::minutes>,
     {Twin::component, "minutes"}},
    {"fn:seconds-from-dateTime",
     "(xs:dateTime?) as xs:decimal?",
     pure,
     from_calendar<Part::seconds>,
     {Twin::component, "seconds"}},
    {"fn:timezone-from-dateTime", "(xs:dateTime?) as xs:dayTimeDuration?", pure,
     from_calendar<Part::timezone>},
    {"fn:year-from-date",
     "(xs:date?) as xs:integer?",
     pure,
     from_calendar<Part::year>,
     {Twin::component, "year"}},
    {"fn:month-from-date",
     "(xs:date?) as xs:integer?",
     pure,
     from_calendar<Part::month>,
     {Twin::component, "month"}},
    {"fn:day-from-date",
     "(xs:date?) as xs:integer?",
     pure,
     from_calendar<Part::day>,
     {Twin::component, "day"}},
    {"fn:timezone-from-date", "(xs:date?) as xs:dayTimeDuration?", pure, from_calendar<Part::timezone>},
    {"fn:hours-from-time",
     "(xs:time?) as xs:integer?",
     pure,
     from_calendar<Part::hours>,
     {Twin::component, "hours"}},
    {"fn:minutes-from-time",
     "(xs:time?) as xs:integer?",
     pure,
     from_calendar<Part::minutes>,
     {Twin::component, "minutes"}},
    {"fn:seconds-from-time",
     "(xs:time?) as xs:decimal?",
     pure,
     from_calendar<Part::seconds>,
     {Twin::component, "seconds"}},
    {"fn:timezone-from-time", "(xs:time?) as xs:dayTimeDuration?", pure, from_calendar<Part::timezone>},

    {"fn:dateTime", "(xs:date?, xs:time?) as xs:dateTime?", pure, combine_date_and_time},
    {"fn:adjust-dateTime-to-timezone", "(xs:dateTime? [, xs:dayTimeDuration?]) as xs:dateTime?", pure,
     adjust},
    {"fn:adjust-date-to-timezone", "(xs:date? [, xs:dayTimeDuration?]) as xs:date?", pure, adjust},
    {"fn:adjust-time-to-timezone", "(xs:time? [, xs:dayTimeDuration?]) as xs:time?", pure, adjust},

    {"fn:current-dateTime", "() as xs:dateTimeStamp", repeatable, current<AtomicType::date_time_stamp>},
    {"fn:current-date", "() as xs:date", repeatable, current<AtomicType::date>},
    {"fn:current-time", "() as xs:time", repeatable, current<AtomicType::time>},
    {"fn:implicit-timezone", "() as xs:dayTimeDuration", pure, implicit_timezone},

    {"fn:format-dateTime", "(xs:dateTime?, xs:string) as xs:string?", pure, format},
    {"fn:format-dateTime", "(xs:dateTime?, xs:string, xs:string?, xs:string?, xs:string?) as xs:string?",
     pure, format},
    {"fn:format-date", "(xs:date?, xs:string) as xs:string?", pure, format},
    {"fn:format-date", "(xs:date?, xs:string, xs:string?, xs:string?, xs:string?) as xs:string?", pure,
     format},
    {"fn:format-time", "(xs:time?, xs:string) as xs:string?", pure, format},
    {"fn:format-time", "(xs:time?, xs:string, xs:string?, xs:string?, xs:string?) as xs:string?", pure,
     format},
};

}  // namespace

std::span<const Builtin> date_functions() {
    return table;
}

}  // namespace xq
