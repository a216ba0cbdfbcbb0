// Dates and times written after a picture string, in English and the Gregorian calendar.
#pragma once

#include <string>
#include <string_view>

#include "xdm/atomic/atomic.h"

namespace xq {

// Each may be empty.
struct DateLocale {
    std::string_view language;
    std::string_view calendar;
    std::string_view place;  // only the name of a time zone has an effect, such as Europe/Paris
};

std::string format_date_time(const Atomic& value, std::string_view picture, const DateLocale& locale);

}  // namespace xq
