// Finds the resource that a system identifier or a schema location means.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "schema/document/fault.h"

namespace xq {

// Text in UTF-8, by file name. Nothing else is ever opened or fetched.
using Resources = std::map<std::string, std::string, std::less<>>;

// The one of that very name; or else, of those with its last path segment, the one that ends most like it.
const Resources::value_type* find_resource(const Resources& resources, std::string_view location);

// The name under which a user would supply it.
std::string resource_name_for(std::string_view location);

InputFault missing_resource(std::string_view location);

// Without a byte-order mark and a text declaration, whose encoding is past. Lines keep their numbers.
std::string resource_content(std::string_view text);

}  // namespace xq
