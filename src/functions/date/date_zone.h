// Named time zones, through ICU.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "xdm/atomic/temporal.h"

namespace xq {

struct ZoneState {
    std::int16_t offset = 0;   // minutes east of UTC
    std::string abbreviation;  // such as EST; empty where English has none
};

// Of a zone such as America/New_York. Nothing if there is none of that name.
std::optional<ZoneState> zone_state_at(std::string_view zone, Instant instant);

// The abbreviation of a zone that has this offset at this time, in the country (as "us") if it has one. Empty
// if there is none, or the country is not a code of two letters.
std::string zone_abbreviation(std::string_view country, std::int16_t offset, Instant instant);

}  // namespace xq
