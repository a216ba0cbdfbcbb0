// Writers for the common values of the common types, which go from the datum straight into the output.
#pragma once

#include "catalog/sql_type.h"

#include "pg/compat.h"

namespace xq::pg {

SqlType::QuickWriter quick_writer_for(Oid base_type);  // or null

}  // namespace xq::pg
