// The lexical and canonical forms of dates, times and durations.
#include <algorithm>
#include <cstdlib>
#include <limits>

#include "xdm/ascii.h"
#include "xdm/atomic/temporal.h"

namespace xq {
namespace {

constexpr std::int64_t int64_max = std::numeric_limits<std::int64_t>::max();

// Which parts a calendar type writes.
struct Layout {
    bool year, month, day, time;
};

Layout layout_of(AtomicType type) {
    switch (type) {
    case AtomicType::date:
        return {true, true, true, false};
    case AtomicType::time:
        return {false, false, false, true};
    case AtomicType::g_year_month:
        return {true, true, false, false};
    case AtomicType::g_year:
        return {true, false, false, false};
    case AtomicType::g_month_day:
        return {false, true, true, false};
    case AtomicType::g_day:
        return {false, false, true, false};
    case AtomicType::g_month:
        return {false, true, false, false};
    default:
        return {true, true, true, true};
    }
}

// Reads on after a mistake, so that callers check only once, at the end.
class Scanner {
public:
    explicit Scanner(std::string_view text) : rest_(text) {}

    bool succeeded() const { return valid_ && rest_.empty(); }
    void require(bool condition) { valid_ = valid_ && condition; }
    bool at_end() const { return rest_.empty(); }
    bool at_digit() const { return !rest_.empty() && is_ascii_digit(rest_[0]); }

    bool accept(std::string_view text) {
        const bool found = rest_.starts_with(text);
        if (found)
            rest_.remove_prefix(text.size());
        return found;
    }
    void expect(std::string_view text) { require(accept(text)); }

    std::string_view digits() {
        const std::string_view start = rest_;
        require(at_digit());
        while (at_digit())
            rest_.remove_prefix(1);
        return start.substr(0, start.size() - rest_.size());
    }

    int two_digits(int least, int greatest) {
        const std::string_view text = digits();
        const int value = text.size() == 2 ? (text[0] - '0') * 10 + (text[1] - '0') : -1;
        require(value >= least && value <= greatest);
        return std::clamp(value, least, greatest);
    }

    // Digits past the nanosecond are dropped.
    std::int32_t optional_fraction() {
        if (!accept("."))
            return 0;
        const std::string_view text = digits();
        std::int32_t nanoseconds = 0;
        for (std::size_t i = 0; i < 9; ++i)
            nanoseconds = nanoseconds * 10 + (i < text.size() ? text[i] - '0' : 0);
        return nanoseconds;
    }

private:
    std::string_view rest_;
    bool valid_ = true;
};

// Stops growing just beyond 64 bits.
Nanoseconds saturated_value(std::string_view digits) {
    Nanoseconds value = 0;
    for (const char digit : digits)
        value = std::min(value * 10 + (digit - '0'), Nanoseconds{int64_max} + 1);
    return value;
}

// A year beyond the range comes back as the first one that is.
std::int32_t read_year(Scanner& in) {
    const bool negative = in.accept("-");
    const std::string_view digits = in.digits();
    in.require(digits.size() == 4 || (digits.size() > 4 && digits[0] != '0'));
    const auto year = static_cast<std::int32_t>(std::min<Nanoseconds>(saturated_value(digits), max_year + 1));
    return negative ? -year : year;
}

CivilDate read_date(Scanner& in, Layout layout) {
    CivilDate date{1972, 1, 1};
    if (layout.year)
        date.year = read_year(in);
    if (layout.month) {
        in.expect(layout.year ? "-" : "--");
        date.month = in.two_digits(1, 12);
    }
    if (layout.day) {
        in.expect(layout.month ? "-" : "---");
        date.day = in.two_digits(1, days_in_month(date.year, date.month));
    }
    return date;
}

void read_time(Scanner& in, DateTime& result) {
    std::int64_t seconds = in.two_digits(0, 24);
    for (int part = 0; part < 2; ++part) {
        in.expect(":");
        seconds = seconds * 60 + in.two_digits(0, 59);
    }
    result.nanoseconds = in.optional_fraction();
    in.require(seconds < seconds_per_day || (seconds == seconds_per_day && result.nanoseconds == 0));
    result.seconds += seconds;
}

std::optional<std::int16_t> read_timezone(Scanner& in) {
    if (in.at_end())
        return std::nullopt;
    if (in.accept("Z"))
        return 0;
    const bool negative = in.accept("-");
    in.require(negative || in.accept("+"));
    int minutes = in.two_digits(0, 14) * 60;
    in.expect(":");
    minutes += in.two_digits(0, 59);
    in.require(minutes <= max_timezone_minutes);
    return static_cast<std::int16_t>(negative ? -minutes : minutes);
}

// A part of a duration, such as "12H", added to the total if it is next.
void read_part(Scanner& in, std::string_view designator, std::int64_t unit, Nanoseconds& total) {
    Scanner ahead = in;
    const std::string_view digits = ahead.digits();
    if (!ahead.accept(designator))
        return;
    total += saturated_value(digits) * unit;
    in = ahead;
}

void append_padded(std::string& out, std::int64_t value, std::size_t width) {
    const std::string digits = std::to_string(value);
    out.append(width - std::min(width, digits.size()), '0').append(digits);
}

void append_fraction(std::string& out, std::int32_t nanoseconds) {
    if (nanoseconds == 0)
        return;
    out += '.';
    append_padded(out, nanoseconds, 9);
    out.erase(out.find_last_not_of('0') + 1);
}

void append_timezone(std::string& out, int minutes) {
    if (minutes == 0) {
        out += 'Z';
        return;
    }
    append_padded(out += minutes < 0 ? '-' : '+', std::abs(minutes) / 60, 2);
    append_padded(out += ':', std::abs(minutes) % 60, 2);
}

void append_part(std::string& out, std::int64_t value, char designator) {
    if (value != 0)
        out.append(std::to_string(value)) += designator;
}

}  // namespace

ParseStatus parse_date_time(std::string_view text, AtomicType type, DateTime& result) {
    const Layout layout = layout_of(type);
    Scanner in(text);
    result = {days_from_civil(read_date(in, layout)) * seconds_per_day, 0, std::nullopt};
    if (layout.time) {
        in.expect(layout.day ? "T" : "");
        read_time(in, result);
    }
    result.timezone = read_timezone(in);
    in.require(type != AtomicType::date_time_stamp || result.timezone);
    if (!in.succeeded())
        return ParseStatus::invalid;
    if (type == AtomicType::time)
        result = restrict_to(result, type);  // 24:00:00 is 00:00:00
    return result.is_in_range() ? ParseStatus::ok : ParseStatus::overflow;
}

ParseStatus parse_duration(std::string_view text, AtomicType type, Duration& result) {
    Scanner in(text);
    const bool negative = in.accept("-");
    in.expect("P");
    in.require(!in.at_end());

    Nanoseconds months = 0;
    Nanoseconds seconds = 0;
    std::int32_t nanoseconds = 0;
    if (type != AtomicType::day_time_duration) {
        read_part(in, "Y", 12, months);
        read_part(in, "M", 1, months);
    }
    if (type != AtomicType::year_month_duration) {
        read_part(in, "D", seconds_per_day, seconds);
        if (in.accept("T")) {
            in.require(in.at_digit());
            read_part(in, "H", 3600, seconds);
            read_part(in, "M", 60, seconds);
            if (in.at_digit()) {
                seconds += saturated_value(in.digits());
                nanoseconds = in.optional_fraction();
                in.expect("S");
            }
        }
    }
    if (!in.succeeded())
        return ParseStatus::invalid;
    if (months > int64_max || seconds > int64_max)
        return ParseStatus::overflow;
    result = {static_cast<std::int64_t>(months), static_cast<std::int64_t>(seconds), nanoseconds};
    if (negative)
        result = -result;
    return ParseStatus::ok;
}

void append_date_time(std::string& out, const DateTime& value, AtomicType type) {
    const Layout layout = layout_of(type);
    const CivilDate date = value.date();
    if (layout.year)
        append_padded(out += date.year < 0 ? "-" : "", std::abs(date.year), 4);
    if (layout.month)
        append_padded(out += layout.year ? "-" : "--", date.month, 2);
    if (layout.day)
        append_padded(out += layout.month ? "-" : "---", date.day, 2);
    if (layout.time) {
        append_padded(out += layout.day ? "T" : "", value.hour(), 2);
        append_padded(out += ':', value.minute(), 2);
        append_padded(out += ':', value.second(), 2);
        append_fraction(out, value.nanoseconds);
    }
    if (value.timezone)
        append_timezone(out, *value.timezone);
}

void append_duration(std::string& out, const Duration& value, AtomicType type) {
    if (value == Duration()) {
        out += type == AtomicType::year_month_duration ? "P0M" : "PT0S";
        return;
    }
    const auto [months, seconds, nanoseconds] = value.is_negative() ? -value : value;
    out += value.is_negative() ? "-P" : "P";
    append_part(out, months / 12, 'Y');
    append_part(out, months % 12, 'M');
    append_part(out, seconds / seconds_per_day, 'D');
    if (seconds % seconds_per_day != 0 || nanoseconds != 0)
        out += 'T';
    append_part(out, seconds / 3600 % 24, 'H');
    append_part(out, seconds / 60 % 60, 'M');
    if (seconds % 60 != 0 || nanoseconds != 0) {
        append_fraction(out += std::to_string(seconds % 60), nanoseconds);
        out += 'S';
    }
}

}  // namespace xq
