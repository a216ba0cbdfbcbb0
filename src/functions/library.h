// The tables of the function library, one for each family. eval/builtin.h says how to write a row.
#pragma once

#include <span>

#include "eval/builtin.h"

namespace xq {

std::span<const Builtin> aggregate_functions();  // count, sum, avg, min, max
std::span<const Builtin> array_functions();
std::span<const Builtin> boolean_functions();  // true, false, boolean, not
// position, last, default-collation, default-language, static-base-uri, and the environment variables
std::span<const Builtin> context_functions();
std::span<const Builtin> date_functions();      // also current-dateTime, -date, -time and implicit-timezone
std::span<const Builtin> document_functions();  // doc, collection, unparsed-text, json-doc...
std::span<const Builtin> error_functions();     // error, trace
std::span<const Builtin> higher_order_functions();
std::span<const Builtin> json_functions();
std::span<const Builtin> map_functions();
std::span<const Builtin> node_functions();     // also the accessors: string, data, node-name...
std::span<const Builtin> numeric_functions();  // also number, and math:
std::span<const Builtin> qname_functions();
std::span<const Builtin> random_functions();
std::span<const Builtin> regex_functions();
std::span<const Builtin> sequence_functions();
std::span<const Builtin> string_functions();

}  // namespace xq
