// Stored nodes in the relational form: scans of the paths that a step leads to, and what SQL knows of a node.
#pragma once

#include "analysis/content.h"
#include "catalog/collection_view.h"
#include "translate/stored_targets.h"
#include "translate/tuples.h"

namespace xq {

// The node of a path in the current row of a relation. Where that is a union, each branch has its own
// path.
struct Stored {
    CollectionView* view = nullptr;
    Relation* rows = nullptr;     // a scan, or a union of scans
    StoredPaths paths;            // null in a branch that has no such node
    const Scalar* key = nullptr;  // puts the nodes in document order, and tells them apart
    bool is_text_node = false;    // the one in that element

    StoredPaths present_paths() const;
    Content content() const;
};

// Of one node of any of the paths.
Content stored_content(CollectionView& view, const StoredPaths& paths, bool is_text_node = false);

struct StoredScanned {
    Tuples rows;
    Stored item;
};

// Without entries, a set takes all rows.
StoredScanned scan_stored(Algebra& sql, CollectionView& view, const std::vector<StoredSet>& sets);
// The nodes that a step leads to, with the conditions that tie them to the origin. There is a StoredTargets
// for each of its branches.
StoredScanned scan_below(Algebra& sql, const Stored& origin, const std::vector<StoredTargets>& targets);
const Scalar* is_in_document(Algebra& sql, const Stored& item, Position document);

const Scalar* stored_row(Algebra& sql, const Stored& item);  // its node_id
const Scalar* stored_position(Algebra& sql, const Stored& item);
const Scalar* stored_path_id(Algebra& sql, const Stored& item);
const Scalar* stored_local_name(Algebra& sql, const Stored& item);  // NULL where the branch has no such node
const Scalar* stored_presence(Algebra& sql, const Stored& item);
// NULL where the node is absent. Null unless columns hold it.
const Scalar* stored_string_value(Algebra& sql, const Stored& item);

}  // namespace xq
