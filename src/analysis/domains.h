// Where the items of an expression over tables come from.
#pragma once

#include "analysis/steps.h"
#include "catalog/scans.h"

namespace xq {

// The tuples of a table, or a path without predicates from a collection's documents.
bool is_table_domain(const Expr& expr);

// Where the items of a FLWOR, a sorting step or distinct-values() first come from; otherwise the expression.
const Expr& first_domain(const Expr& expr);
// What follows the clauses of a FLWOR that are all let clauses; otherwise null.
Expr* after_lets(const Expr& expr);
// "input/self::node()", which puts the input in document order.
bool is_sorting_step(const Expr& expr);

// The view nodes that a downward step without predicates reaches from a tuple, "//" included.
std::vector<const ViewNode*> reach(const ViewNode& origin, const Expr& step);
// The input of such a step, before any "//".
const Expr& step_origin(const Expr& step);

}  // namespace xq
