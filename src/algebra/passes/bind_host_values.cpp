// Makes parameters of the values that a statement takes from the current row of another.
//
//     select f(o.x) from i  =  select f($1) from i, run with $1 := o.x
//
// where nothing in the statement provides o. Later passes then take o.x for a constant, and not for a
// correlation that could be undone.
#include <algorithm>

#include "algebra/passes.h"
#include "algebra/rewriting.h"

namespace xq {

Relation* bind_host_values(Relation* statement, const PassContext& context) {
    const Ranges& hosts = statement->reads;
    if (hosts.empty())
        return statement;
    const ScalarRule bind = [&](const Scalar& scalar) -> const Scalar* {
        if (std::ranges::count(hosts, scalar.range()) == 0)
            return nullptr;
        return context.algebra.make(scalar::HostValue{&scalar}, scalar.type);
    };
    return rewrite_bottom_up(context.algebra, statement, [&](const Relation& rows) {
        return replace_parts(context.algebra, rows, bind);
    });
}

}  // namespace xq
