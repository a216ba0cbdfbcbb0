// Resolves the variables and functions that a parsed module names, and raises the remaining static errors.
#pragma once

#include <span>

#include "syntax/module.h"

namespace xq {

// A supplied variable that the prolog does not declare becomes an external global.
//
// In a function's frame, the parameters take the first slots, in order.
// A catch clause binds only those of the err: variables that it uses; tell them apart by their local names.
// Call it as xq::bind, or argument-dependent lookup will prefer std::bind.
void bind(Module& module, std::span<const QName> supplied_variables);

// The same for one unit and the libraries loaded for it. A library module has no body.
void bind_units(Module& module, Unit& first, Body& body, std::span<const QName> supplied_variables);

}  // namespace xq
