// Recognises a recursive function that nests the rows of one table by a column that names each row's parent:
//
//     declare function f($row) { <e k="{ $row/key }">{ ... T[parent = $row/key] ! f(.) ... }</e> }
#pragma once

#include <optional>
#include <set>

#include "catalog/base_view.h"
#include "syntax/module.h"

namespace xq {

struct TreeFunction {
    FunctionDeclaration* function = nullptr;
    std::size_t row = 0;  // among the parameters
    BaseView* view = nullptr;
    const Column* parent = nullptr;
    std::set<const Expr*> ways_down;  // the recursive calls, and the parts of the body around them
};

// Nothing unless all elements in the call's result that pass the test are the function's own, one for each
// row, and have the primary key as that attribute.
std::optional<TreeFunction> as_tree_function(FunctionDeclaration& function, BaseView& view,
                                             const NodeTest& element, const NodeTest& attribute);

bool is_equality(const Expr& expr);
bool is_element_that_fails(const Expr& expr, const NodeTest& test);  // a constructor, of a fixed name

}  // namespace xq
