// Finds the plan of an island that fits the values of its parameters, or makes one.
#pragma once

#include "exec/execution.h"

namespace xq {

struct ChosenPlan {
    const Plan* plan;
    std::vector<Fit> fits;
};

ChosenPlan choose_plan(const Island& island, Frame& frame, const Focus& focus);
// SQL may try a scalar on rows that the evaluator would never reach, so it raises no error there: the scalar
// fails, and gives NULL. At the first failure the island is run once more, with all that may fail left to the
// evaluator. Either that raises the error, or no NULL stood where it mattered, and the first run goes on.
std::unique_ptr<Streams> start_streams(const Island& island, ChosenPlan choice, Frame& frame,
                                       const Focus& focus);
// Without running anything: inputs that are not known before the query runs are guessed.
const Plan& preview_plan(const Island& island, Execution& execution);

}  // namespace xq
