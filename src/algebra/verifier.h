// Checks that a statement's relation is well formed: in its shape, scopes, types and derived properties.
#pragma once

#include <stdexcept>
#include <string_view>

#include "algebra/relation.h"

namespace xq {

struct MalformedPlan : std::logic_error {
    using std::logic_error::logic_error;
};

// Also that it gives the same types as the statement that it was made from, and reads no more. The error
// names the step.
void verify(const Relation& statement, const Relation& before, std::string_view step);

}  // namespace xq
