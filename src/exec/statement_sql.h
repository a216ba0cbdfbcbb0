// From the relation of a statement to its SQL: the passes, and then the printer.
#pragma once

#include "algebra/passes.h"
#include "sql/printer.h"

namespace xq {

inline PrintedSql statement_sql(Relation* statement, const PassContext& context) {
    return print_sql(*run_passes(statement, context), context.spools, context.algebra.database);
}

}  // namespace xq
