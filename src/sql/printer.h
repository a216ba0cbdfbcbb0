// Prints a relation as one SELECT. Whether something may go to SQL has been settled before.
#pragma once

#include <map>
#include <string>

#include "algebra/algebra.h"

namespace xq {

struct PrintOptions {
    Relation hosts;  // the ancestors whose values come as parameters
    bool unnest = false;
    // Where the rows of relations without a key are kept. One that is not here is read directly, once.
    std::map<const BaseView*, std::string> spools;
};

struct PrintedSql {
    SqlText text;
    Scalars inputs;  // for each SQL parameter, the parameter of the plan or the ancestor's value
};

PrintedSql print_sql(Algebra& algebra, const Relation& rows, const Scalars& outputs,
                     const PrintOptions& options);

}  // namespace xq
