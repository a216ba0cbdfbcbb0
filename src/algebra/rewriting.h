// Walks and rewrites whole trees. A rewrite changes no node in place, since statements share their parts.
#pragma once

#include <functional>

#include "algebra/algebra.h"

namespace xq {

// Parents first, and into subqueries. A subquery that stands in several places is visited once.
void for_each_relation(const Relation& root, const std::function<void(const Relation&)>& visit);

// A rule gives the replacement, or null to keep what it was given.
using RelationRule = std::function<Relation*(const Relation&)>;
using ScalarRule = std::function<const Scalar*(const Scalar&)>;

// Applies the rule to each relation, also in subqueries: after its parts, or before those of its replacement.
Relation* rewrite_bottom_up(Algebra& algebra, Relation* root, const RelationRule& rule);
Relation* rewrite_top_down(Algebra& algebra, Relation* root, const RelationRule& rule);

// Replaces the outermost parts that the rule has something for. It enters no subquery.
const Scalar* replace_parts(Algebra& algebra, const Scalar* scalar, const ScalarRule& rule);
// The same in the relation's own scalars; null if none has changed.
Relation* replace_parts(Algebra& algebra, const Relation& rows, const ScalarRule& rule);

}  // namespace xq
