// From the text of a query to its syntax tree.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "syntax/module_resolver.h"

namespace xq {

// Each of these also parses the library modules that the text imports, directly or not, as further units.
// All names are resolved; variables and functions are left for the binder.
void parse_query(Module& module, ModuleResolver* resolver = nullptr);
void parse_library(Module& module, ModuleResolver* resolver = nullptr);  // the module's text is a library
Expr* parse_main_module(Module& module, Unit& unit, ModuleResolver* resolver);  // gives the body

// A query without imports. An error's location is an offset into the text.
std::unique_ptr<Module> parse_module(std::string text);

// Parses a type such as "xs:string?" or "function(item()) as xs:boolean", with the predeclared prefixes.
SequenceType parse_sequence_type(std::string_view text);

}  // namespace xq
