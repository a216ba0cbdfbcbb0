// Collations of the Unicode Collation Algorithm, through ICU.
#pragma once

#include <string_view>

#include "xdm/atomic/collation.h"

namespace xq {

// From the query part of the URI, such as "lang=de;strength=primary". Null if it cannot be met.
Ref<const Collation> make_uca_collation(std::string_view parameters);

}  // namespace xq
