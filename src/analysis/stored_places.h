// Follows steps through a path table. Each answer is exact, or there is none: a step that may match something
// kept in a layout cannot be answered from the columns.
#pragma once

#include <optional>
#include <vector>

#include "catalog/collection.h"
#include "xdm/tree/axis.h"

namespace xq {

// Entries among them stand for the rows that they lead to.
using StoredPaths = std::vector<const StoredPath*>;

// A step on the child, attribute, self, descendant or descendant-or-self axis.
struct StoredStep {
    Axis axis = Axis::child;
    std::vector<NodeTest> tests;       // any of which will do
    bool starts_at_any_depth = false;  // "//@name"

    bool is_deep() const {
        return starts_at_any_depth || axis == Axis::descendant || axis == Axis::descendant_or_self;
    }
    bool matches(const StoredPath& path) const;
};

// Where a step leads from the nodes of one path, which is no entry.
struct StoredTargets {
    StoredPaths near;  // in the same row, and the entries to its children
    StoredPaths far;   // in rows further down: tops and inlined paths

    // There is at most one, and no join is needed to get to it.
    bool stay_in_row() const {
        return far.empty() && (near.empty() || (near.size() == 1 && !near[0]->is_entry()));
    }
};
std::optional<StoredTargets> follow_stored(const StoredPath& origin, const StoredStep& step);

// The entries through which rows of the table lie right below the origin; none if some may lie further down.
StoredPaths direct_entries(const StoredPath& origin, const StoredTable& table);

// Whether the path's column is the string value of its nodes; and whether that is one text node at most.
bool has_string_value(const StoredPath& path);
bool has_one_text_node(const StoredPath& path);
// Whether a node of one of the paths may lie inside another.
bool may_nest(const StoredPaths& paths);

// The nodes of a path in all rows of its table that came through certain entries.
struct StoredSet {
    const StoredPath* path;
    StoredPaths entries;

    bool takes_all_rows() const { return entries.size() == path->table->entries.size(); }
};
// The step from all nodes of some sets at once, where its result can be found without their rows: the join
// with them would keep every row.
std::optional<std::vector<StoredSet>> follow_sets(const std::vector<StoredSet>& origins,
                                                  const StoredStep& step);

}  // namespace xq
