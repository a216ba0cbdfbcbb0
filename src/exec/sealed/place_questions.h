// Puts questions in the place of a query's paths into sealed views, where copies of their nodes will do.
//
//     doc("v")/a/b[@k = $k]                       =  ask(a/b[@k = $k])
//     doc("v")/a/b[f(.)][@k = $k]                 =  ask(a/b[@k = $k])[f(.)][@k = $k]
//     for $x in doc("v")/a/b where $x/@k = $k ...  =  for $x in ask(a/b[@k = $k]) where $x/@k = $k ...
#pragma once

#include "exec/sealed/sealed_paths.h"

namespace xq {

void place_questions(Module& module, const OpenViews& views);

}  // namespace xq
