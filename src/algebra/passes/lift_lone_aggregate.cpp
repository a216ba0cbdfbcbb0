// Takes the wrapping off a statement that is one aggregate.
//
//     select (select count(*) from r)  =  select count(*) from r
//
// where the outer select has no inputs, conditions or other outputs. With a condition it may give no row, and
// the aggregate always gives one.
#include "algebra/passes.h"

namespace xq {

Relation* lift_lone_aggregate(Relation* statement, const PassContext& /*context*/) {
    const bool is_lone = statement->is_selection() && statement->join().inputs.empty() &&
                         statement->join().conditions().empty() && statement->outputs.size() == 1 &&
                         statement->outputs[0]->as<scalar::Subquery>();
    return is_lone ? statement->outputs[0]->subquery() : statement;
}

}  // namespace xq
