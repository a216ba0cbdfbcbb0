// The blocks of a cancelled query, which are freed after the cancel has taken effect.
//
// A query may own millions of small blocks, and malloc takes longer to free them than a cancel may take.
#pragma once

namespace xq::pg {

// False if there is no room to note it.
bool leave_over(void* block) noexcept;

// Stops at a new cancel.
void free_leftovers() noexcept;

// The next commit frees them, unless a call of the extension comes first.
void free_leftovers_at_commit();

}  // namespace xq::pg
