// fn:parse-ietf-date: the dates of mail and HTTP headers.
#include "functions/date/date_ietf.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/unicode.h"

namespace xq {
namespace {

// A name comes before any that is a prefix of it.
constexpr std::string_view day_names[] = {"monday",   "tuesday", "wednesday", "thursday", "friday",
                                          "saturday", "sunday",  "mon",       "tue",      "wed",
                                          "thu",      "fri",     "sat",       "sun"};
constexpr std::string_view month_names[] = {"jan", "feb", "mar", "apr", "may", "jun",
                                            "jul", "aug", "sep", "oct", "nov", "dec"};
constexpr std::string_view zone_names[] = {"utc", "ut",  "gmt", "est", "edt", "cst",
                                           "cdt", "mst", "mdt", "pst", "pdt"};
constexpr std::string_view zone_offsets[] = {"Z",      "Z",      "Z",      "-05:00", "-04:00", "-06:00",
                                             "-05:00", "-07:00", "-06:00", "-08:00", "-07:00"};

// Gathers the parts as text, and leaves their ranges to the reader of xs:dateTime.
class IetfDateParser {
public:
    explicit IetfDateParser(std::string_view text)
        : original_(text), text_(to_lower_case(trim_space(text))), rest_(text_) {}

    Atomic parse() {
        if (accept_name(day_names)) {
            accept(',');
            require(skip_space());
        }
        if (const std::optional<std::size_t> month = accept_name(month_names))
            parse_month_first(*month);
        else
            parse_day_first();
        DateTime value;
        const std::string text = fmt::format("{}-{:02}-{:0>2}T{}{}", year_, month_ + 1, day_, time_, zone_);
        require(rest_.empty() && parse_date_time(text, AtomicType::date_time, value) == ParseStatus::ok);
        return Atomic::date_time(value);
    }

private:
    // Aug 20 19:36:01 2014
    void parse_month_first(std::size_t month) {
        month_ = month;
        parse_separator();
        day_ = digits(1, 2);
        require(skip_space());
        parse_time();
        require(skip_space());
        parse_year();
    }

    // 20 Aug 2014 19:36:01
    void parse_day_first() {
        day_ = digits(1, 2);
        parse_separator();
        const std::optional<std::size_t> month = accept_name(month_names);
        require(month.has_value());
        month_ = *month;
        parse_separator();
        parse_year();
        require(skip_space());
        parse_time();
    }

    void parse_separator() {
        const bool has_space = skip_space();
        require(accept('-') || has_space);
        skip_space();
    }

    void parse_year() {
        const std::string_view year = digits(2, 4);
        require(year.size() != 3);
        year_ = fmt::format("{}{}", year.size() == 2 ? "19" : "", year);
    }

    void parse_time() {
        time_ = fmt::format("{:0>2}:", digits(1, 2));
        require(accept(':'));
        time_.append(digits(2, 2)) += ':';
        const bool has_seconds = accept(':');
        time_ += has_seconds ? digits(2, 2) : "00";
        if (has_seconds && accept('.'))
            time_.append(".").append(digits(1, SIZE_MAX));

        const std::string_view before = rest_;
        skip_space();
        if (const std::optional<std::size_t> zone = accept_name(zone_names))
            zone_ = zone_offsets[*zone];
        else if (rest_.starts_with('+') || rest_.starts_with('-'))
            parse_offset();
        else
            rest_ = before;
    }

    // -5, -05:, -500, -05:00 (EST)
    void parse_offset() {
        const char sign = take(1).front();
        std::string_view hours = digits(1, 4);
        std::string_view minutes = "00";
        if (hours.size() > 2) {
            minutes = hours.substr(hours.size() - 2);
            hours.remove_suffix(2);
        } else if (accept(':') && count_digits() > 0) {
            minutes = digits(2, 2);
        }
        zone_ = fmt::format("{}{:0>2}:{}", sign, hours, minutes);

        const std::string_view before = rest_;
        skip_space();
        if (!accept('(')) {
            rest_ = before;
            return;
        }
        skip_space();
        require(accept_name(zone_names).has_value());
        skip_space();
        require(accept(')'));
    }

    std::optional<std::size_t> accept_name(std::span<const std::string_view> names) {
        for (std::size_t index = 0; index < names.size(); ++index) {
            if (rest_.starts_with(names[index])) {
                take(names[index].size());
                return index;
            }
        }
        return std::nullopt;
    }

    std::string_view digits(std::size_t least, std::size_t most) {
        const std::size_t count = count_digits();
        require(count >= least && count <= most);
        return take(count);
    }

    std::size_t count_digits() const { return std::min(rest_.find_first_not_of("0123456789"), rest_.size()); }
    bool skip_space() { return !take(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size())).empty(); }
    bool accept(char c) { return !take(rest_.starts_with(c) ? 1 : 0).empty(); }
    std::string_view take(std::size_t count) {
        return std::exchange(rest_, rest_.substr(count)).substr(0, count);
    }

    void require(bool condition) const {
        if (!condition) {
            throw Error("FORG0010", fmt::format("invalid IETF date {}", quote_value(original_)))
                .with_hint(R"(A valid one is "Wed, 06 Jun 1994 07:29:35 GMT".)");
        }
    }

    std::string_view original_;
    std::string text_;
    std::string_view rest_;
    std::string year_;
    std::size_t month_ = 0;  // from 0
    std::string_view day_;
    std::string time_;
    std::string zone_ = "Z";
};

}  // namespace

Sequence parse_ietf_date(Call& call) {
    return call[0].empty() ? Sequence() : IetfDateParser(call.string(0)).parse();
}

}  // namespace xq
