// Name steps that can match nothing in a view.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "catalog/view_tree.h"
#include "syntax/ast.h"

namespace xq {

using ViewNodeSpan = std::span<const ViewNode* const>;

std::string fold_case(std::string_view name);
bool equal_but_for_case(std::string_view left, std::string_view right);

// The one name among the candidates that differs from the test's only in letter case, if there is just one.
std::optional<std::string> name_in_other_case(const NodeTest& test, ViewNodeSpan candidates);

// XPST0005, with the nearest of the names that the step could have reached from its origins.
Error unmatched_step(const Expr& step, ViewNodeSpan origins, ViewNodeSpan candidates);

}  // namespace xq
