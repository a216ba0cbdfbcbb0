// The tuples of some FLWOR clauses, while more clauses may follow: a join that can still grow, with the order
// and the identity that XQuery gives its rows.
#pragma once

#include <map>

#include "algebra/algebra.h"

namespace xq {

struct Tuples {
    static Tuples of_table(Algebra& algebra, BaseView& view);

    // For each of these tuples, in order, those of the other.
    void join(const Tuples& inner);
    // The same for a scan; where it has no match, one tuple in which it is absent. Gives the test for a
    // match.
    const Scalar* join_left(Algebra& algebra, Relation* scan, Scalars on);
    void require(const Scalar* condition);
    void order_by_key(Algebra& algebra, const Range& table);
    bool contains(const Range* range) const;
    bool reads_outer_rows() const;

    Relation* joined(Algebra& algebra) const;
    Relation* sorted(Algebra& algebra, Scalars outputs) const;
    // It stops at the key that completes the identity: no tie is left for the others to break.
    Order deciding_order() const;

    std::vector<Relation*> from;  // without any, there is one tuple or none
    Scalars conditions;
    Order order;       // total: it ends by covering the identity
    Scalars identity;  // tells the tuples apart, byte for byte
    std::map<const Relation*, Scalars> left_joins;
};

}  // namespace xq
