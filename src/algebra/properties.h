// What follows from the form of a scalar or a relation: what it reads, NULLs, errors, keys and order.
#pragma once

#include "algebra/relation.h"

namespace xq {

// Fill in the derived members, from those of the arguments and inputs.
void derive(Scalar& scalar);
void derive(Relation& rows);

// Of one of the relation's outputs, as the relation above sees it.
bool is_output_nullable(const Relation& rows, std::size_t index);

// Whether no two rows of the join hold the same row of that range.
bool has_distinct_rows(const Relation& join, const Range& range);
// For each row of the relations around it.
bool has_one_row_at_most(const Relation& join);
// Whether the input is a left join that finds one row at most.
bool is_lookup(const Relation& join, std::size_t place);

// The order in which its rows are sure to come; empty for none.
const Order& order_of(const Relation& rows);

}  // namespace xq
