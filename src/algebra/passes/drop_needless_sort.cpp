// Does not sort one row.
//
//     sort(r)  =  r
//
// where the conditions fix a key of each input of r. With a condition on only part of a key, several rows may
// be left.
#include "algebra/passes.h"
#include "algebra/properties.h"

namespace xq {

Relation* drop_needless_sort(Relation* statement, const PassContext& context) {
    if (!statement->as<relation::Sort>() || statement->order.empty() ||
        !has_one_row_at_most(statement->join()))
        return statement;
    Relation unsorted = *statement;
    unsorted.order.clear();
    return context.algebra.make(std::move(unsorted));
}

}  // namespace xq
