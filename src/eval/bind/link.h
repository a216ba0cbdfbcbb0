// Adds further queries to a bound Module, and checks library modules.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "syntax/parser.h"

namespace xq {

// Parses and binds another main module as a unit of this one, with names of its own, and gives its body as
// a nameless global. Its libraries, globals and functions are appended; link before making a DynamicContext.
//
// It gets nothing from the caller of the query: no context item, and no external values. Its supplied and
// external variables, found in Unit::variables, have no value until one is put in their declarations.
// After an error the Module keeps the text, for the error's location, and is as usable as before.
Variable& link_query(Module& module, std::string name, std::string_view text,
                     std::span<const QName> supplied_variables = {}, ModuleResolver* resolver = nullptr);

// Parses and binds a Module whose text is a library module. It has no main body, so it cannot be run.
void check_library(Module& module, ModuleResolver* resolver = nullptr);

}  // namespace xq
