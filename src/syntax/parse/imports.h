// Loads the library modules that a parsed unit imports.
#pragma once

#include "syntax/module_resolver.h"

namespace xq {

// Takes the Module's last unit, and appends each library that it needs, directly or not, once.
// Linked queries share no libraries, so that no value passes from one to another through a library's
// variable.
void load_imports(Module& module, Unit& unit, ModuleResolver* resolver);

}  // namespace xq
