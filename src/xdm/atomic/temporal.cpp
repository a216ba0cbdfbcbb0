#include "xdm/atomic/temporal.h"

#include <algorithm>
#include <limits>

#include "xdm/error.h"

namespace xq {
namespace {

// The calendar repeats every 400 years. Years start in March here, which puts the leap day last.
constexpr std::int64_t days_per_cycle = 146'097;
constexpr std::int64_t days_from_year_zero_to_1970 = 719'468;

constexpr std::int64_t days_before_year(std::int64_t year_of_cycle) {
    return year_of_cycle * 365 + year_of_cycle / 4 - year_of_cycle / 100 + year_of_cycle / 400;
}

// From March on, every five months have 153 days.
constexpr int days_before_month(int months_since_march) {
    return (153 * months_since_march + 2) / 5;
}

[[noreturn]] void raise_date_overflow() {
    throw Error("FODT0001", "date is out of range")
        .with_detail("Years run from -" + std::to_string(max_year) + " to " + std::to_string(max_year) + ".");
}

DateTime add_months(DateTime value, std::int64_t months) {
    if (std::abs(months) > std::int64_t{24} * (max_year + 1))
        raise_date_overflow();
    const CivilDate from = value.date();
    const std::int64_t total = std::int64_t{12} * from.year + (from.month - 1) + months;
    const auto year = static_cast<std::int32_t>(floor_divide<std::int64_t>(total, 12));
    const auto month = static_cast<int>(total - std::int64_t{12} * year) + 1;
    const CivilDate to{year, month, std::min(from.day, days_in_month(year, month))};
    value.seconds = days_from_civil(to) * seconds_per_day + value.second_of_day();
    return value;
}

}  // namespace

std::int64_t days_from_civil(CivilDate date) {
    const std::int64_t year = date.month <= 2 ? date.year - 1 : date.year;
    const auto cycle = floor_divide<std::int64_t>(year, 400);
    const int day_of_year = days_before_month((date.month + 9) % 12) + date.day - 1;
    return cycle * days_per_cycle + days_before_year(year - cycle * 400) + day_of_year -
           days_from_year_zero_to_1970;
}

CivilDate civil_from_days(std::int64_t days) {
    days += days_from_year_zero_to_1970;
    const std::int64_t cycle = floor_divide(days, days_per_cycle);
    const std::int64_t day_of_cycle = days - cycle * days_per_cycle;
    std::int64_t year = day_of_cycle / 365;  // a cycle's leap days make this at most one too many
    if (days_before_year(year) > day_of_cycle)
        --year;
    const auto day_of_year = static_cast<int>(day_of_cycle - days_before_year(year));
    const int months_since_march = (5 * day_of_year + 2) / 153;
    const int month = (months_since_march + 2) % 12 + 1;
    return {static_cast<std::int32_t>(cycle * 400 + year + (month <= 2 ? 1 : 0)), month,
            day_of_year - days_before_month(months_since_march) + 1};
}

int days_in_month(std::int32_t year, int month) {
    constexpr int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return month == 2 && leap ? 29 : lengths[month - 1];
}

bool DateTime::is_in_range() const {
    return days() >= days_from_civil({-max_year, 1, 1}) && days() <= days_from_civil({max_year, 12, 31});
}

Duration Duration::from_nanoseconds(Nanoseconds total) {
    constexpr std::int64_t limit = std::numeric_limits<std::int64_t>::max();
    const Nanoseconds seconds = total / nanoseconds_per_second;
    if (seconds > limit || seconds < -limit)
        throw Error("FODT0002", "duration is out of range");
    return {0, static_cast<std::int64_t>(seconds), static_cast<std::int32_t>(total % nanoseconds_per_second)};
}

DateTime restrict_to(const DateTime& value, AtomicType type) {
    using enum AtomicType;
    constexpr CivilDate reference{1972, 1, 1};  // a leap year and a long month
    if (type == date_time || type == date_time_stamp)
        return value;
    if (type == date)
        return {value.days() * seconds_per_day, 0, value.timezone};
    if (type == time)
        return {days_from_civil(reference) * seconds_per_day + value.second_of_day(), value.nanoseconds,
                value.timezone};

    CivilDate kept = value.date();
    if (type != g_year && type != g_year_month)
        kept.year = reference.year;
    if (type == g_year || type == g_day)
        kept.month = reference.month;
    if (type != g_day && type != g_month_day)
        kept.day = reference.day;
    return {days_from_civil(kept) * seconds_per_day, 0, value.timezone};
}

DateTime add_duration(const DateTime& value, const Duration& duration) {
    DateTime result = duration.months == 0 ? value : add_months(value, duration.months);
    const std::int32_t nanoseconds = result.nanoseconds + duration.nanoseconds;
    const std::int32_t carry = floor_divide(nanoseconds, nanoseconds_per_second);
    result.nanoseconds = nanoseconds - carry * nanoseconds_per_second;
    if (__builtin_add_overflow(result.seconds + carry, duration.seconds, &result.seconds) ||
        !result.is_in_range())
        raise_date_overflow();
    return result;
}

DateTime adjust_to_timezone(const DateTime& value, std::optional<std::int16_t> timezone) {
    const std::int64_t minutes = value.timezone && timezone ? *timezone - *value.timezone : 0;
    return add_duration({value.seconds, value.nanoseconds, timezone}, {0, minutes * 60, 0});
}

}  // namespace xq
