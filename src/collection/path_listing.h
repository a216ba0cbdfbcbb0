// Unfolds a collection's paths from the document down, for people to read.
#pragma once

#include <functional>
#include <string_view>

#include "catalog/collection.h"

namespace xq {

struct ListedPath {
    std::string_view expression;  // #/Paper#/Authors#/Author#/@id
    std::string_view table;       // empty for an element that has neither a column nor rows of its own
    std::string_view column;
    int parent_code = 0;  // of the rows that hold it
};

// Parents come before their children. Every stored path that a document can reach is listed at least once;
// recursion is followed for one round, and a table is listed again only while the listing is short.
void list_paths(const Collection& collection, const std::function<void(const ListedPath&)>& receive);

}  // namespace xq
