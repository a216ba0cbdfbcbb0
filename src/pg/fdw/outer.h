// A second scan of the table on the outer side of a nested loop, which tells a source what it will be asked
// next.
#pragma once

#include "pg/compat.h"

namespace xq::pg {

// Call these through call_server().
struct OuterRows {
    // Finds nothing, and so gives no rows, unless scanning twice is harmless.
    void start(const ForeignScanState& inner);
    // Sets the loop's parameters from the next row; swap_parameters() then puts the real ones back.
    bool next();
    void swap_parameters();
    void end();

    const NestLoop* loop;
    PlanState* scan;
    ParamExecData* parameters;  // one for each of the loop's
};

}  // namespace xq::pg
