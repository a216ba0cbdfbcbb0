// Prints a relation as one statement. It is the last step, and decides nothing but names and layout.
#pragma once

#include "algebra/passes.h"

namespace xq {

struct PrintedSql {
    SqlText text;
    Scalars inputs;  // for each SQL parameter, a parameter of the plan or a host value
};

PrintedSql print_sql(const Relation& statement, const SpoolNames& spools, Database& database);

}  // namespace xq
