// libxml2 compiles a schema in one call that nothing can cancel, in time cubic in the length of a content
// model. So a schema that would keep it for more than a few seconds is refused beforehand.
#pragma once

#include "schema/xsd/xsd_components.h"

namespace xq {

// Throws LimitExceeded, or raises FODC0006 for a circle among groups or simple types.
void limit_compiling_effort(const XsdComponents& components);

}  // namespace xq
