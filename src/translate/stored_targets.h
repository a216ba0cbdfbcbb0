// Finds the rows and columns that a step leads to in a path table. The analysis has made sure that they hold
// all that it matches.
#pragma once

#include <optional>
#include <vector>

#include "analysis/steps.h"
#include "catalog/collection.h"

namespace xq {

// Entries among them stand for the rows that they lead to.
using StoredPaths = std::vector<const StoredPath*>;

// Where a step leads from the nodes of one path, which is no entry.
struct StoredTargets {
    StoredPaths near;  // in the same row, and the entries to its children
    StoredPaths far;   // in rows further down: tops and inlined paths

    // There is at most one, and no join is needed to get to it.
    bool stay_in_row() const {
        return far.empty() && (near.empty() || (near.size() == 1 && !near[0]->is_entry()));
    }
};
StoredTargets follow_stored(const StoredPath& origin, const DownwardStep& step);

// The entries through which rows of the table lie right below the origin; none if some may lie further down.
StoredPaths direct_entries(const StoredPath& origin, const StoredTable& table);

// The nodes of a path in all rows of its table that came through certain entries.
struct StoredSet {
    const StoredPath* path;
    StoredPaths entries;

    bool takes_all_rows() const { return entries.size() == path->table->entries.size(); }
};
// The step from all nodes of some sets at once, where its result can be found without their rows: the join
// with them would keep every row.
std::optional<std::vector<StoredSet>> follow_sets(const std::vector<StoredSet>& origins,
                                                  const DownwardStep& step);

}  // namespace xq
