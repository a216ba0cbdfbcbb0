// Takes the correlation out of subqueries, so that each runs once and not once for each outer row.
//
//     for each o: F(select from i where i.k = o.k and c(i))  =  o join F_by_k(select from i where c(i)) on k
//     = o.k
//
// where F numbers, groups or aggregates, and F_by_k does so within each value of k. It holds when the
// subquery mentions the outer row only in such equalities, or in conditions on the outer row alone. With
// i.k < o.k, say, one inner row would count for several outer rows; such a subquery stays LATERAL.
#pragma once

#include <map>
#include <optional>

#include "algebra/algebra.h"

namespace xq {

struct Correlation {
    struct Link {
        const Scalar* equality;
        std::size_t inner_side;
    };

    Scalars inner;  // the conditions that stay
    Scalars outer;  // those on the outer row alone
    std::vector<Link> links;

    Scalars partition() const;
};

class Unnester {
public:
    // The sources of `hosts` count as constants: their values come as parameters.
    Unnester(Algebra& algebra, const Relation& hosts, bool is_enabled)
        : algebra_(algebra), hosts_(hosts), is_enabled_(is_enabled) {}

    // The relation's own conditions, and those taken out of its sources.
    const Scalars& conditions(const Relation& rows);
    // How a source was freed of its correlation; null if it was not.
    const Correlation* unnested(const Source& source);
    bool is_lateral(const Source& source);

    // Parts the conditions of a relation from which `computed` is taken, if that frees it.
    std::optional<Correlation> separate(const Relation& rows, const Scalars& computed);
    // The link's equality, with another scalar for its inner side.
    const Scalar* relink(const Correlation::Link& link, const Scalar* inner);

private:
    bool is_outer(const SourceSet& sources, const Relation& rows) const;
    bool place(const Scalar* condition, const Relation& rows, Correlation& correlation) const;

    Algebra& algebra_;
    const Relation& hosts_;
    bool is_enabled_;
    std::map<const Relation*, Scalars> conditions_;
    std::map<const Source*, std::optional<Correlation>> sources_;
};

}  // namespace xq
