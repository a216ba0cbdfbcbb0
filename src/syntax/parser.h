// From the text of a query to its syntax tree.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "syntax/module.h"

namespace xq {

// Parses a main module. All names are resolved; variables and functions are left for the binder.
// Locations, in the tree and in errors, are offsets into the text just as it was given.
std::unique_ptr<Module> parse_module(std::string text);

// Parses a type such as "xs:string?" or "function(item()) as xs:boolean", with the predeclared prefixes.
SequenceType parse_sequence_type(std::string_view text);

}  // namespace xq
