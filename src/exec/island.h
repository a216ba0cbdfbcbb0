// Finds the plan of an island that fits the values of its parameters, or makes one.
#pragma once

#include "exec/execution.h"

namespace xq {

struct ChosenPlan {
    const Plan* plan;
    std::vector<Fit> fits;
};

ChosenPlan choose_plan(const Island& island, Frame& frame, const Focus& focus);
// Without running anything: inputs that are not known before the query runs are guessed.
const Plan& preview_plan(const Island& island, Execution& execution);

}  // namespace xq
