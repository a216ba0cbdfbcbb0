// Drops a lookup that the statement does not read.
//
//     select f(o) from o left join i on i.key = o.k  =  select f(o) from o
//
// where the condition fixes a key of i. Otherwise a row of o would come once for each match.
#include <algorithm>
#include <set>

#include "algebra/passes.h"
#include "algebra/properties.h"
#include "algebra/rewriting.h"

namespace xq {
namespace {

std::set<const Range*> unread_lookups(const Relation& statement) {
    std::set<const Range*> lookups;
    std::set<const Range*> read;
    const auto note = [&](const Scalar* scalar, const Range* except = nullptr) {
        std::ranges::remove_copy(scalar->reads, std::inserter(read, read.end()), except);
    };
    for_each_relation(statement, [&](const Relation& rows) {
        const auto* join = rows.as<relation::Join>();
        if (!join)
            return for_each_scalar(rows, note);
        std::ranges::for_each(join->conditions, note);
        for (std::size_t place = 0; place < rows.inputs.size(); ++place) {
            for (const Scalar* condition : join->sides[place].on)
                note(condition, rows.inputs[place]->range);
            if (join->sides[place].is_left && is_lookup(rows, place))
                lookups.insert(rows.inputs[place]->range);
        }
    });
    std::erase_if(lookups, [&](const Range* range) { return read.contains(range); });
    return lookups;
}

Relation* without_inputs(const Relation& join, const std::set<const Range*>& ranges, Algebra& algebra) {
    Relation copy = join;
    auto& sides = std::get<relation::Join>(copy.op).sides;
    for (auto place = std::ssize(join.inputs); place-- > 0;) {
        if (ranges.contains(join.inputs[place]->range)) {
            copy.inputs.erase(copy.inputs.begin() + place);
            sides.erase(sides.begin() + place);
        }
    }
    return copy.inputs == join.inputs ? nullptr : algebra.make(std::move(copy));
}

}  // namespace

Relation* drop_unread_lookups(Relation* statement, const PassContext& context) {
    for (auto unread = unread_lookups(*statement); !unread.empty(); unread = unread_lookups(*statement)) {
        statement = rewrite_bottom_up(context.algebra, statement, [&](const Relation& rows) {
            return rows.as<relation::Join>() ? without_inputs(rows, unread, context.algebra) : nullptr;
        });
    }
    return statement;
}

}  // namespace xq
