#include "algebra/passes/correlation.h"

#include <algorithm>

namespace xq {
namespace {

// Whether anything but the conditions of its join reads outer rows.
bool is_dependent_elsewhere(const Relation& selection) {
    const Relation& join = selection.join();
    bool is_dependent = false;
    const auto examine = [&](const auto* part) { is_dependent |= reads_beyond(part->reads, join); };
    for_each_scalar(selection, examine);
    std::ranges::for_each(join.inputs, examine);
    for (const relation::Join::Side& side : join.as<relation::Join>()->sides)
        std::ranges::for_each(side.on, examine);
    return is_dependent;
}

// The side of an equality that reads only the join, where the other reads nothing of it.
std::optional<std::size_t> inner_side(const Scalar& condition, const Relation& join) {
    for (std::size_t side = 0; condition.is_equality() && side < 2; ++side) {
        if (!reads_beyond(condition.arguments[side]->reads, join) &&
            !reads_from(*condition.arguments[1 - side], join))
            return side;
    }
    return std::nullopt;
}

}  // namespace

std::optional<Decorrelated> decorrelate(Algebra& algebra, const Relation& selection) {
    if (selection.reads.empty() || !selection.keys() || is_dependent_elsewhere(selection))
        return std::nullopt;
    Relation freed = selection;
    Relation join = selection.join();
    Decorrelated result = {};
    Scalars inner_conditions;
    Scalars partition;
    for (const Scalar* condition : join.conditions()) {
        if (!reads_beyond(condition->reads, join)) {
            inner_conditions.push_back(condition);
        } else if (!reads_from(*condition, join)) {
            result.outer_conditions.push_back(condition);
        } else if (const std::optional<std::size_t> side = inner_side(*condition, join)) {
            partition.push_back(condition->arguments[*side]);
            result.links.push_back({algebra.output(freed, partition.back())->as<scalar::Output>()->index,
                                    *condition->as<scalar::Compare>(), condition->arguments[1 - *side]});
        } else {
            return std::nullopt;
        }
    }
    std::get<relation::Join>(join.op).conditions = std::move(inner_conditions);
    freed.inputs = {algebra.make(std::move(join))};
    freed.keys()->insert(freed.keys()->begin(), partition.begin(), partition.end());
    if (freed.as<relation::Distinct>() && !freed.order.empty()) {
        for (std::size_t index = partition.size(); index-- > 0;)
            freed.order.insert(freed.order.begin(), {partition[index]});
    }
    result.rows = algebra.make(std::move(freed));
    return result;
}

}  // namespace xq
