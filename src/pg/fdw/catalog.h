// Foreign tables of this wrapper, as the sources that they define.
#pragma once

#include <memory>

#include "catalog/source_view.h"
#include "source/options.h"

#include "pg/compat.h"

namespace xq::pg {

source::Options options_of(const List* definitions);
// With that user's mapping, unless the user is InvalidOid.
source::Definition source_definition(Relation relation, Oid user);

// Null for any other relation.
std::unique_ptr<SourceView> source_view_of(Relation relation);

void share_request_times();  // among all backends

}  // namespace xq::pg
