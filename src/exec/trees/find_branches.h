// Where a path picks elements of a recursive tree by their key, builds only those and the ways to them.
//
//     f($root)//e[@k = V]  =  let $above := above(V) return pruned($root, V, $above)//e[@k = V]
//
// where f is a tree function, and nothing looks up or sideways from what the path gives. The rows are found
// by their key and followed upwards, but the tree is still walked from its root, which alone proves that they
// are in it.
#pragma once

#include "catalog/linker.h"

namespace xq {

void find_branches(Module& module, const Links& links, BaseViews& views);

}  // namespace xq
