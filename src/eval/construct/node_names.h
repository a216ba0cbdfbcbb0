// The names of constructed nodes, computed and checked.
#pragma once

#include <string>

#include "eval/context.h"

namespace xq {

inline bool has_computed_name(const Expr& constructor) {
    const auto* construction = std::get_if<Construction>(&constructor.detail);
    return construction && !construction->name;
}

// The first three also take a rename expression.
QName element_name(const Expr& constructor, Frame& frame, const Focus& focus);
QName attribute_name(const Expr& constructor, Frame& frame, const Focus& focus);
std::string instruction_target(const Expr& constructor, Frame& frame, const Focus& focus);
NamespaceBinding constructed_namespace(const Expr& constructor, Frame& frame, const Focus& focus);

}  // namespace xq
