// What is known of a path that starts at a sealed view.
#pragma once

#include <map>

#include "catalog/database.h"
#include "catalog/view_tree.h"
#include "syntax/module.h"

namespace xq {

// A sealed view that takes questions.
struct OpenView {
    const ViewNode* tree = nullptr;
    bool has_one_root = false;
};

using OpenViews = std::map<const StoredQuery*, OpenView>;

const Expr& path_origin(const Expr& path);           // below its steps and filters
const StoredQuery* sealed_origin(const Expr& path);  // or null

bool is_bare_sealed_path(const Expr& expr);   // without predicates
bool gives_inner_elements(const Expr& path);  // and not just the root element
bool may_give_nested_nodes(const OpenViews& views, const Expr& path);
// After a condition. The view would be built to put what the step gives in order.
bool steps_from_nested_nodes(const OpenViews& views, const Expr& path);
bool is_only_root(const OpenViews& views, const Expr& path);  // it surely gives one element at most

// Puts a path without predicates in the place of a variable that holds it, so that each use can be narrowed.
void inline_sealed_paths(Module& module);

}  // namespace xq
