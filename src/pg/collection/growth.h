// Moves stored documents along when a path of an inferred collection is retired.
#pragma once

#include <vector>

#include "collection/table_changes.h"

#include "pg/collection/rows.h"

namespace xq::pg {

// Shreds again each document that has such an element, and tells the user which columns are left empty.
void move_retired_elements(const CollectionSchema& schema, const std::vector<const StoredPath*>& retired,
                           const Collection& before, const Collection& after, RowWriter& rows,
                           MarkupNotes& notes);

// In REPEATABLE READ, a load cannot go on from what it does not see.
[[noreturn]] void fail_to_serialize(const CollectionSchema& schema);

}  // namespace xq::pg
