// Cuts a very wide row into slices, each of which a statement of its own selects, and joins them again.
//
// The statements differ only in their select lists. They see one snapshot and have a total order, so their
// rows come in step.
#pragma once

#include "translate/plan/plan.h"

namespace xq {

// The outputs, in their order, for each statement over these rows.
std::vector<Scalars> slice_outputs(const Tuples& rows, const Scalars& outputs);

std::unique_ptr<Cursor> join_slices(const Stream& stream, std::vector<std::unique_ptr<Cursor>> cursors);

[[noreturn]] void rows_differ_between_statements();

}  // namespace xq
