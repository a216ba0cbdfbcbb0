#include "functions/date/date_format.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "functions/date/date_zone.h"
#include "functions/numeric/numeric_format.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

constexpr std::size_t npos = std::string_view::npos;
constexpr std::size_t unlimited = npos;

constexpr std::string_view date_components = "YMDdFWwE";
constexpr std::string_view time_components = "HhPmsf";
constexpr std::string_view common_components = "ZzC";

constexpr const char* month_names[] = {"january", "february", "march",     "april",   "may",      "june",
                                       "july",    "august",   "september", "october", "november", "december"};
constexpr const char* day_names[] = {"monday", "tuesday",  "wednesday", "thursday",
                                     "friday", "saturday", "sunday"};

// What stands between square brackets, such as "MNn,3-3".
struct Marker {
    char component = 0;
    std::string token;
    char modifier = 0;  // a, t, c or o
    bool has_width = false;
    std::size_t min_width = 0;
    std::size_t max_width = unlimited;

    bool wants_name() const { return token == "N" || token == "n" || token == "Nn"; }
    std::optional<DigitPattern> digits(DigitSide side = DigitSide::integer) const {
        return parse_digit_pattern(token, side, "FOFD1340");
    }
};

[[noreturn]] void raise_invalid(std::string_view what, std::string_view text) {
    throw Error("FOFD1340", fmt::format("invalid {} {} for a date or time", what, quote_value(text)));
}

std::size_t parse_width(std::string_view text, std::size_t open) {
    if (text == "*")
        return open;
    std::uint32_t width = 0;
    const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), width);
    if (status != std::errc() || end != text.data() + text.size() || width == 0)
        raise_invalid("width", text);
    return width;
}

std::string_view default_token(char component) {
    if (component == 'm' || component == 's')
        return "01";
    if (component == 'Z' || component == 'z')
        return "01:01";
    return component == 'F' || component == 'P' ? "n" : component == 'C' || component == 'E' ? "N" : "1";
}

Marker parse_marker(std::string_view source) {
    std::string text(source);
    std::erase_if(text, is_xml_space);
    if (text.empty() || (date_components.find(text[0]) == npos && time_components.find(text[0]) == npos &&
                         common_components.find(text[0]) == npos))
        raise_invalid("component", source);

    Marker marker;
    marker.component = text[0];
    const std::size_t comma = text.rfind(',');
    marker.token = text.substr(0, comma).substr(1);
    if (marker.token.size() > 1 && std::string_view("atco").find(marker.token.back()) != npos) {
        marker.modifier = marker.token.back();
        marker.token.pop_back();
    }
    if (comma != npos) {
        const std::string_view widths = std::string_view(text).substr(comma + 1);
        const std::size_t dash = widths.find('-');
        marker.has_width = true;
        marker.min_width = parse_width(widths.substr(0, dash), 0);
        marker.max_width = dash == npos ? unlimited : parse_width(widths.substr(dash + 1), unlimited);
        if (marker.min_width > marker.max_width)
            raise_invalid("width", widths);
    }
    if (marker.token.empty())
        marker.token = default_token(marker.component);
    return marker;
}

std::string padded(std::string text, std::size_t width) {
    text.resize(std::max(text.size(), width), ' ');
    return text;
}

std::string write_name(std::string name, const Marker& marker) {
    constexpr std::size_t usual_abbreviation = 3;
    if (name.size() > marker.max_width)
        name.resize(std::clamp(usual_abbreviation, marker.min_width, marker.max_width));
    const LetterCase letter_case = marker.token == "N"    ? LetterCase::upper
                                   : marker.token == "Nn" ? LetterCase::title
                                                          : LetterCase::lower;
    return padded(with_case(std::move(name), letter_case), marker.min_width);
}

std::string write_number(std::int64_t number, const Marker& marker) {
    const bool ordinal = marker.modifier == 'o';
    if (std::optional<std::string> spelled = spell_integer(number, marker.token, ordinal))
        return padded(std::move(*spelled), marker.min_width);
    DigitPattern pattern = marker.digits().value_or(DigitPattern());
    if (pattern.mandatory == 0)
        pattern.mandatory = default_token(marker.component).size();
    pattern.mandatory = std::max(pattern.mandatory, marker.min_width);
    const std::string digits = std::to_string(number);
    return pattern.write_integer(digits).append(ordinal ? ordinal_suffix(digits) : "");
}

// The year alone loses its leading digits to a narrow picture.
std::string write_year(std::int32_t year, const Marker& marker) {
    std::size_t width = marker.max_width;
    if (const std::optional<DigitPattern> pattern = marker.digits(); pattern && pattern->size() >= 2)
        width = width == unlimited ? std::max(pattern->size(), marker.min_width)
                                   : std::max(width, pattern->mandatory);
    std::int64_t modulus = 1;
    for (; width > 0 && modulus <= max_year; --width)
        modulus *= 10;
    return write_number(std::abs(year) % modulus, marker);
}

std::string write_fraction(std::int32_t nanoseconds, const Marker& marker) {
    DigitPattern pattern = marker.digits(DigitSide::fraction).value_or(DigitPattern());
    std::size_t width = std::max(pattern.size(), marker.max_width);
    if (!marker.has_width && pattern.size() > 1)
        width = pattern.size();
    pattern.mandatory = std::max({pattern.mandatory, marker.min_width, std::size_t{1}});
    std::string digits = fmt::format("{:09}", nanoseconds).substr(0, width);
    digits.erase(digits.find_last_not_of('0') + 1);
    return pattern.write_fraction(digits);
}

std::string write_timezone(std::optional<std::int16_t> timezone, const Marker& marker) {
    if (!timezone)
        return marker.token == "Z" ? "J" : "";
    const int hours = std::abs(*timezone) / 60;
    const int minutes = std::abs(*timezone) % 60;
    if (marker.token == "Z" && minutes == 0 && hours <= 12)
        return {(*timezone < 0 ? "ZNOPQRSTUVWXY" : "ZABCDEFGHIKLM")[hours]};
    if (marker.modifier == 't' && *timezone == 0)
        return "Z";

    DigitPattern pattern = marker.digits().value_or(DigitPattern{'0', 4, 0, {{2, ':'}}});
    pattern.interval = 0;
    int number = hours * 100 + minutes;
    if (pattern.separators.empty() && pattern.size() <= 2) {
        // The picture shows hours only, so minutes follow only where there are some.
        if (minutes == 0) {
            number = hours;
        } else {
            pattern.mandatory += 2;
            pattern.separators[2] = ':';
        }
    }
    return fmt::format("{}{}{}", marker.component == 'z' ? "GMT" : "", *timezone < 0 ? '-' : '+',
                       pattern.write_integer(std::to_string(number)));
}

int day_of_year(std::int64_t days) {
    return static_cast<int>(days - days_from_civil({civil_from_days(days).year, 1, 1})) + 1;
}

struct Subject {
    DateTime value;
    AtomicType type;
    std::string_view calendar;
    std::string zone_name;
};

std::string write_component(const Subject& subject, const Marker& marker) {
    const std::string_view absent = subject.type == AtomicType::date   ? time_components
                                    : subject.type == AtomicType::time ? date_components
                                                                       : "";
    if (absent.find(marker.component) != npos)
        throw Error("FOFD1350",
                    fmt::format("{} has no component [{}]", type_name(subject.type), marker.component));

    const DateTime& value = subject.value;
    const CivilDate date = value.date();
    // 1970 began on a Thursday, and a week belongs to the year and month of its Thursday.
    const std::int64_t thursday = floor_divide<std::int64_t>(value.days() + 3, 7) * 7;
    const std::int64_t weekday = value.days() - thursday + 3;
    switch (marker.component) {
    case 'Y':
        return write_year(date.year, marker);
    case 'M':
        return marker.wants_name() ? write_name(month_names[date.month - 1], marker)
                                   : write_number(date.month, marker);
    case 'D':
        return write_number(date.day, marker);
    case 'd':
        return write_number(day_of_year(value.days()), marker);
    case 'F':
        return marker.wants_name() ? write_name(day_names[weekday], marker)
                                   : write_number(weekday + 1, marker);
    case 'W':
        return write_number((day_of_year(thursday) + 6) / 7, marker);
    case 'w':
        return write_number((civil_from_days(thursday).day + 6) / 7, marker);
    case 'H':
        return write_number(value.hour(), marker);
    case 'h':
        return write_number((value.hour() + 11) % 12 + 1, marker);
    case 'P':
        return write_name(value.hour() < 12 ? "am" : "pm", marker);
    case 'm':
        return write_number(value.minute(), marker);
    case 's':
        return write_number(value.second(), marker);
    case 'f':
        return write_fraction(value.nanoseconds, marker);
    case 'C':
        return std::string(subject.calendar);
    case 'E':
        return subject.calendar == "ISO" ? (date.year < 0 ? "-" : "")
                                         : write_name(date.year > 0 ? "ad" : "bc", marker);
    default:
        return marker.wants_name() && !subject.zone_name.empty() ? subject.zone_name
                                                                 : write_timezone(value.timezone, marker);
    }
}

// Raises an error for a name that is no calendar's.
bool is_supported_calendar(std::string_view name) {
    constexpr std::string_view designators =
        " AD AH AME AM AP AS BE CB CE CL CS EE FE ISO JE KE KY ME MS NS OS RS SE SH SS TE VE VS ";
    if (name.empty())
        return true;
    const std::string_view local = name.starts_with("Q{}") ? name.substr(3) : name;
    if (is_ncname(local) && designators.find(fmt::format(" {} ", local)) != npos)
        return local == "AD" || local == "ISO";
    const bool has_namespace =
        local.size() == name.size() && !is_ncname(name) &&
        (name.starts_with("Q{") ? is_ncname(name.substr(name.find('}') + 1)) : is_lexical_qname(name));
    if (!has_namespace)
        raise_invalid("calendar", name);
    return false;
}

bool is_english(std::string_view language) {
    return language.empty() ||
           with_case(std::string(language.substr(0, language.find('-'))), LetterCase::upper) == "EN";
}

}  // namespace

std::string format_date_time(const Atomic& value, std::string_view picture, const DateLocale& locale) {
    Subject subject{value.as_date_time(), value.type(), "AD", {}};
    std::string out = is_english(locale.language) ? "" : "[Language: en]";
    if (!is_supported_calendar(locale.calendar))
        out += "[Calendar: AD]";
    else if (locale.calendar.ends_with("ISO"))
        subject.calendar = "ISO";
    if (const auto zone = zone_state_at(locale.place, subject.value.instant());
        zone && subject.value.timezone) {
        subject.value = adjust_to_timezone(subject.value, zone->offset);
        subject.zone_name = zone->abbreviation;
    } else if (subject.value.timezone && picture.find('N') != std::string_view::npos) {
        subject.zone_name = zone_abbreviation(locale.place, *subject.value.timezone, subject.value.instant());
    }

    for (std::size_t i = 0; i < picture.size(); ++i) {
        check_interrupts();
        const char c = picture[i];
        if (c != '[' && c != ']') {
            out += c;
        } else if (picture.substr(i + 1).starts_with(c)) {
            out += picture[++i];
        } else {
            const std::size_t end = picture.find(']', i);
            if (c == ']' || end == npos)
                raise_invalid("picture", picture);
            out += write_component(subject, parse_marker(picture.substr(i + 1, end - i - 1)));
            i = end;
        }
    }
    return out;
}

}  // namespace xq
