// Shows how a query runs: its view tree, its statements, and what is left to the evaluator.
#pragma once

#include "engine/listed_statement.h"
#include "exec/run.h"

namespace xq {

struct Totals {
    std::size_t items = 0;
    std::size_t bytes = 0;
    double milliseconds = 0;
};

struct Description {
    std::vector<ListedStatement> statements;
    std::vector<std::string> lines;
};

// The totals are those of the run, if it has been made.
Description describe_query(Run& run, const std::optional<Totals>& totals);

}  // namespace xq
