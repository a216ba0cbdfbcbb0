// Where in a source's tuple the nodes of an expression may stand.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/budgets.h"
#include "catalog/view_tree.h"
#include "syntax/ast.h"

namespace xq {

struct TuplePlace {
    std::string path;  // as in a Search; empty for the tuple
    const ViewNode* node = nullptr;
    bool may_be_many = false;  // for one item of the variable or focus that the path starts from
};

using TuplePlaces = std::optional<std::vector<TuplePlace>>;  // nothing if they may be anywhere

TuplePlaces one_at_a_time(TuplePlaces places);
TuplePlaces places_after(const TuplePlaces& origins, Axis axis, const NodeTest& test, BudgetLog& budgets);

}  // namespace xq
