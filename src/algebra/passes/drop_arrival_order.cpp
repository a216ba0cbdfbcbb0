// Does not sort rows by the order in which they come.
//
//     sort(v) by arrival  =  v
//
// where v has no key and is not spooled, so that its rows are numbered as they pass. Such a relation is alone
// in its statement: after a join its rows would come in another order.
#include "algebra/passes.h"
#include "algebra/rewriting.h"

namespace xq {

Relation* drop_arrival_order(Relation* statement, const PassContext& context) {
    return rewrite_bottom_up(context.algebra, statement, [&](const Relation& rows) -> Relation* {
        if (rows.order.empty() || !is_arrival_number(*rows.order[0].scalar, context.spools))
            return nullptr;
        Relation unsorted = rows;
        unsorted.order.erase(unsorted.order.begin());
        return context.algebra.make(std::move(unsorted));
    });
}

}  // namespace xq
