// Reads serialization parameters from the places where a query states them.
#pragma once

#include "eval/builtin.h"
#include "xdm/serialize/output_parameters.h"

namespace xq {

// From the output: options, checked; an error has the option's location. The documents serve
// output:parameter-document, which is XQST0119 where they do not have it.
OutputParameters output_parameters(const Prolog& prolog, Documents& documents);

// From the second argument of fn:serialize: a map, or an output:serialization-parameters element.
OutputParameters output_parameters(const Item& argument);

}  // namespace xq
