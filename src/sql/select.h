// The clauses of one SELECT, before it is printed.
#pragma once

#include <string>
#include <vector>

#include "algebra/unnest.h"

namespace xq {

struct SelectOutput {
    const Scalar* scalar;
    std::string name;  // quoted; empty for none
};

struct Select {
    const Relation* rows = nullptr;
    Scalars conditions;
    std::vector<SelectOutput> outputs;
    Scalars partition;
    Scalars group_by;
    Scalars distinct_on;
    bool is_ordered = false;
    const Scalar* limit = nullptr;
};

Select plain_select(const Relation& rows, Unnester& unnester);
Select aggregate_select(const Scalar& aggregate, Unnester& unnester);
Select source_select(const Source& source, std::vector<SelectOutput> outputs, Unnester& unnester);

// Such a slice is printed exactly: one row at most for each outer row.
bool is_first_row(const Source& source);

}  // namespace xq
