// Named time zones, through ICU.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "xdm/temporal.h"

namespace xq {

struct ZoneState {
    std::int16_t offset = 0;   // minutes east of UTC
    std::string abbreviation;  // such as EST; empty where English has none
};

// Of a zone such as America/New_York. Nothing if there is none of that name.
std::optional<ZoneState> zone_state_at(std::string_view zone, Instant instant);

}  // namespace xq
