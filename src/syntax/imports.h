// Loads the library modules that a parsed source imports.
#pragma once

#include "syntax/parser.h"

namespace xq {

// Takes the Module's last source, and appends each library that it needs, directly or not, once.
// Linked queries share no libraries, so that no value passes from one to another through a library's
// variable.
void load_imports(Module& module, SourceText& source, ModuleResolver* resolver);

}  // namespace xq
