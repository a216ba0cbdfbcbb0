// Frees a selection of its dependence on outer rows, where equalities are all that ties it to them.
//
//     for each o: F(select from i where i.k = o.k and c(i) and d(o))
//         =  o join F_by_k(select from i where c(i)) on k = o.k and d(o)
//
// where F numbers, groups or drops duplicates, and F_by_k does so within each value of k. With i.k < o.k one
// inner row would count for several outer rows; such a selection stays dependent.
#pragma once

#include <optional>

#include "algebra/algebra.h"

namespace xq {

struct Decorrelated {
    // One of its outputs, and what that must equal.
    struct Link {
        std::size_t output;
        scalar::Compare equality;
        const Scalar* outer;
    };

    Relation* rows;  // with the same range, and the same outputs first
    std::vector<Link> links;
    Scalars outer_conditions;
};

// Nothing if it is independent already, or cannot be made so.
std::optional<Decorrelated> decorrelate(Algebra& algebra, const Relation& selection);

}  // namespace xq
