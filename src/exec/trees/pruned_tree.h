// Makes the two functions that build only as much of a tree as leads to the rows with given keys.
#pragma once

#include "exec/trees/tree_function.h"

namespace xq {

struct PrunedTree {
    // above($value): the keys of the ancestors of the rows whose attribute equals the value. It gives true()
    // where it cannot tell.
    FunctionDeclaration* above;
    // pruned(..., $value, $above): like the tree's function, but only those rows have their content, and
    // their ancestors nothing but the ways to them.
    FunctionDeclaration* pruned;
};

PrunedTree prune_tree(Module& module, const TreeFunction& tree, const Expr& comparison);

Expr* call_of(Module& module, const Expr& origin, FunctionDeclaration& function,
              std::vector<Expr*> arguments);

}  // namespace xq
