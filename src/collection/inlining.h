// Lays out tables for a grammar: single children become columns, repeated and recursive ones tables.
#pragma once

#include <cstddef>

#include "collection/inlining_names.h"
#include "collection/path_table.h"
#include "schema/grammar.h"

namespace xq {

// Beyond these, what is left has no path and is kept as markup. Making a table takes about six of the 6,400
// locks that a server has by default.
inline constexpr std::size_t max_collection_tables = 500;
inline constexpr std::size_t max_collection_paths = 30'000;

// Extends the records, if there are any yet, to the grammar. Each stays as it is, except that it may gain a
// column, and that an inlined element that turns out to repeat is retired with all below it.
PathRecords inline_grammar(const Grammar& grammar, PathRecords records, const NameRules& rules);

}  // namespace xq
