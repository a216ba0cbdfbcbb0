#include "functions/date/date_zone.h"

#include <unicode/ucal.h>

#include <algorithm>
#include <memory>

#include "xdm/unicode.h"

namespace xq {
namespace {

constexpr std::int32_t max_name_length = 64;

// ICU gives each variety of English only the abbreviations that are common there, and "GMT+9" otherwise.
std::string abbreviation_of(const UCalendar* calendar, bool is_summer) {
    for (const char* locale : {"en_US", "en_GB", "en_AU", "en_IN"}) {
        UErrorCode status = U_ZERO_ERROR;
        UChar name[max_name_length];
        const std::int32_t length =
            ucal_getTimeZoneDisplayName(calendar, is_summer ? UCAL_SHORT_DST : UCAL_SHORT_STANDARD, locale,
                                        name, max_name_length, &status);
        if (U_SUCCESS(status) &&
            std::all_of(name, name + length, [](UChar c) { return c >= 'A' && c <= 'Z'; }))
            return {name, name + length};
    }
    return {};
}

// Among the zones of a country, or of the world for none.
std::string find_abbreviation(const char* country, std::int16_t offset, Instant instant) {
    for (const int summer_minutes : {0, 60}) {
        UErrorCode status = U_ZERO_ERROR;
        const std::int32_t standard_offset = (offset - summer_minutes) * 60'000;
        const icu::LocalUEnumerationPointer zones(ucal_openTimeZoneIDEnumeration(
            UCAL_ZONE_TYPE_CANONICAL_LOCATION, country, &standard_offset, &status));
        while (const char* zone = uenum_next(zones.getAlias(), nullptr, &status)) {
            const std::optional<ZoneState> state = zone_state_at(zone, instant);
            if (state && state->offset == offset && !state->abbreviation.empty())
                return state->abbreviation;
        }
    }
    return {};
}

}  // namespace

std::optional<ZoneState> zone_state_at(std::string_view zone, Instant instant) {
    if (zone.empty() || zone.size() > max_name_length)
        return std::nullopt;
    const std::u16string id(zone.begin(), zone.end());
    const auto length = static_cast<std::int32_t>(id.size());

    // Once the status is a failure, ICU's functions do nothing.
    UErrorCode status = U_ZERO_ERROR;
    UChar canonical[max_name_length];
    UBool is_known = false;
    ucal_getCanonicalTimeZoneID(id.data(), length, canonical, max_name_length, &is_known, &status);
    const std::unique_ptr<UCalendar, decltype(&ucal_close)> calendar(
        ucal_open(id.data(), length, "", UCAL_GREGORIAN, &status), ucal_close);
    if (!is_known || !calendar)
        return std::nullopt;

    ucal_setMillis(calendar.get(), static_cast<double>(instant.seconds) * 1000, &status);
    const std::int32_t summer = ucal_get(calendar.get(), UCAL_DST_OFFSET, &status);
    const std::int32_t minutes = (ucal_get(calendar.get(), UCAL_ZONE_OFFSET, &status) + summer) / 60'000;
    if (U_FAILURE(status) || std::abs(minutes) > max_timezone_minutes)
        return std::nullopt;
    return ZoneState{static_cast<std::int16_t>(minutes), abbreviation_of(calendar.get(), summer != 0)};
}

std::string zone_abbreviation(std::string_view country, std::int16_t offset, Instant instant) {
    if (country.size() != 2)
        return {};
    const std::string local = find_abbreviation(to_upper_case(country).c_str(), offset, instant);
    return local.empty() ? find_abbreviation(nullptr, offset, instant) : local;
}

}  // namespace xq
