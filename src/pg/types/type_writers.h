// The XML Schema spelling of SQL values, whatever DateStyle, IntervalStyle, TimeZone or bytea_output say.
#pragma once

#include <string>
#include <string_view>

#include "pg/compat.h"

namespace xq::pg {

// The result is UTF-8, in the buffer or in the value itself.
using TypeWriter = std::string_view (*)(Datum value, Oid type, std::string& buffer);

TypeWriter writer_for(Oid base_type);

}  // namespace xq::pg
