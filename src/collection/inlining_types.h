// Decides from a grammar as a whole how the elements of each type are stored.
#pragma once

#include <vector>

#include "schema/grammar.h"

namespace xq {

struct TypeTreatment {
    bool has_child_paths = false;  // otherwise its child elements are kept as markup
    bool needs_table = false;      // even where it is a single child
};

// By type. Every cycle through types with child paths has a repeated child, or a type that needs a table.
std::vector<TypeTreatment> choose_treatments(const Grammar& grammar);

}  // namespace xq
