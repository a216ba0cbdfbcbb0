// Which elements are the outermost ones of documents.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "xdm/qname.h"

namespace xq {

// `root` is as a user gave it: a local name, one with its prefix, or Q{uri}local.
bool is_named_root(const QName& name, std::string_view root);

// The fewest candidates from which all the others can be reached: those that no other uses, and of those that
// only use each other, the earliest. `uses` lists the nodes that each node refers to.
std::vector<std::size_t> choose_roots(const std::vector<std::vector<std::size_t>>& uses,
                                      const std::vector<std::size_t>& candidates);

}  // namespace xq
