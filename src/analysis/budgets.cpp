#include "analysis/budgets.h"

#include <fmt/core.h>

#include <algorithm>

namespace xq {

bool BudgetLog::allows(const Budget& budget, std::size_t needed) {
    if (needed > budget.amount && std::ranges::count(exceeded_, &budget) == 0)
        exceeded_.push_back(&budget);
    return needed <= budget.amount;
}

std::vector<std::string> BudgetLog::lines() const {
    std::vector<std::string> lines;
    lines.reserve(exceeded_.size());
    for (const Budget* budget : exceeded_)
        lines.push_back(
            fmt::format("more than {} {}: {}", budget->amount, budget->unit, budget->consequence));
    return lines;
}

}  // namespace xq
