// What is known of a path that starts at a sealed view.
#pragma once

#include "exec/compiled_query.h"

namespace xq {

const Expr& path_origin(const Expr& path);           // below its steps and filters
const StoredQuery* sealed_origin(const Expr& path);  // or null

bool is_bare_sealed_path(const Expr& expr);   // without predicates
bool gives_inner_elements(const Expr& path);  // and not just the root element
bool may_give_nested_nodes(CompiledQuery& query, const Expr& path);
// After a condition. The view would be built to put what the step gives in order.
bool steps_from_nested_nodes(CompiledQuery& query, const Expr& path);
bool is_only_root(CompiledQuery& query, const Expr& path);  // it surely gives one element at most

// Whether all the runs of the view within one query give the same document.
bool is_the_same_each_time(CompiledQuery& query, const StoredQuery& view);

// Puts a path without predicates in the place of a variable that holds it, so that each use can be narrowed.
void inline_sealed_paths(Module& module);

}  // namespace xq
