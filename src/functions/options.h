// Reads the maps of options that some functions take.
#pragma once

#include <optional>
#include <string_view>

#include "syntax/sequence_type.h"
#include "xdm/map.h"

namespace xq {

// The entry's value under the function conversion rules (or XPTY0004), if there is such an entry.
// A function refers to its type, which must outlive it.
std::optional<Sequence> find_option(const Map& options, std::string_view name, const SequenceType& type);
std::optional<Sequence> find_option(const Map& options, std::string_view name, std::string_view type);

bool boolean_option(const Map& options, std::string_view name);  // false when absent

}  // namespace xq
