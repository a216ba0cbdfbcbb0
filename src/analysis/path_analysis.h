// Follows a query's paths through the view trees of the documents that it names.
#pragma once

#include "catalog/linker.h"

namespace xq {

// The document node of each sealed view's tree.
using SealedTrees = std::map<const StoredQuery*, const ViewNode*>;

// Records in each base view which columns the query reads and how far its paths stray. Raises XPST0005 for
// a name step that can match nothing, and respells one that is wrong only in letter case.
// Gives the view tree of the result, if the main body is a document constructor.
const ViewNode* analyze_paths(Module& module, const Links& links, const SealedTrees& sealed, BaseViews& views,
                              ConstructedNodes& constructed);

}  // namespace xq
