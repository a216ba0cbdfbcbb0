// Dates, times and durations: proleptic Gregorian with a year 0, to the nanosecond.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "xdm/atomic/atomic_type.h"

namespace xq {

inline constexpr std::int64_t seconds_per_day = 86'400;
inline constexpr std::int32_t nanoseconds_per_second = 1'000'000'000;
inline constexpr std::int32_t max_year = 9'999'999;  // and its negative is the least
inline constexpr int max_timezone_minutes = 14 * 60;

__extension__ using Nanoseconds = __int128;

// For a positive divisor.
template <class Integer>
constexpr Integer floor_divide(Integer dividend, Integer divisor) {
    return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

struct CivilDate {
    std::int32_t year = 1970;  // 0 is 1 BC
    int month = 1;
    int day = 1;
    bool operator==(const CivilDate&) const = default;
};

// Days count from 1970-01-01.
std::int64_t days_from_civil(CivilDate date);
CivilDate civil_from_days(std::int64_t days);
int days_in_month(std::int32_t year, int month);

// A point on the UTC time line.
struct Instant {
    std::int64_t seconds = 0;  // since 1970-01-01T00:00:00Z
    std::int32_t nanoseconds = 0;
    auto operator<=>(const Instant&) const = default;
};

// The value of any calendar type. Parts that the type lacks are those of 1972-01-01T00:00:00.
struct DateTime {
    std::int64_t seconds = 0;              // on the local clock, since 1970-01-01T00:00:00
    std::int32_t nanoseconds = 0;          // never negative
    std::optional<std::int16_t> timezone;  // minutes east of UTC

    std::int64_t days() const { return floor_divide(seconds, seconds_per_day); }
    int second_of_day() const { return static_cast<int>(seconds - days() * seconds_per_day); }
    CivilDate date() const { return civil_from_days(days()); }
    int hour() const { return second_of_day() / 3600; }
    int minute() const { return second_of_day() / 60 % 60; }
    int second() const { return second_of_day() % 60; }
    // The implicit time zone is UTC.
    Instant instant() const { return {seconds - std::int64_t{60} * timezone.value_or(0), nanoseconds}; }
    bool is_in_range() const;
};

// The parts never differ in sign, and none is the least value of its type.
struct Duration {
    std::int64_t months = 0;
    std::int64_t seconds = 0;
    std::int32_t nanoseconds = 0;

    static Duration from_nanoseconds(Nanoseconds total);  // raises FODT0002 on overflow
    Nanoseconds total_nanoseconds() const {               // leaves out the months
        return Nanoseconds{seconds} * nanoseconds_per_second + nanoseconds;
    }
    bool is_negative() const { return months < 0 || seconds < 0 || nanoseconds < 0; }
    Duration operator-() const { return {-months, -seconds, -nanoseconds}; }
    bool operator==(const Duration&) const = default;
};

// Resets the parts that the calendar type lacks.
DateTime restrict_to(const DateTime& value, AtomicType type);

// These two raise FODT0001 on overflow. Adding months keeps the day, or takes the last of a shorter month.
DateTime add_duration(const DateTime& value, const Duration& duration);
DateTime adjust_to_timezone(const DateTime& value, std::optional<std::int16_t> timezone);

enum class ParseStatus : std::uint8_t { ok, invalid, overflow };

// The lexical forms, without white space.
ParseStatus parse_date_time(std::string_view text, AtomicType type, DateTime& result);
ParseStatus parse_duration(std::string_view text, AtomicType type, Duration& result);

// The canonical forms.
void append_date_time(std::string& out, const DateTime& value, AtomicType type);
void append_duration(std::string& out, const Duration& value, AtomicType type);

}  // namespace xq
