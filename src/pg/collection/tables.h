// Makes and widens the tables that a path table asks for.
#pragma once

#include <string>
#include <vector>

#include "collection/inlining_names.h"
#include "collection/table_changes.h"

#include "pg/collection/sql.h"

namespace xq::pg {

NameRules name_rules(const CollectionSchema& schema);

class NewTables {
public:
    // The tables get the owner of the others, and the grants that all the others have.
    NewTables(const CollectionSchema& schema, const PathRecords& before, const PathRecords& after);

    // It is quicker to build them once the rows are in.
    void add_indexes() const;

private:
    using Table = TableChanges::Table;

    void create(const Table& table) const;
    void widen(const std::vector<Table>& tables) const;
    void copy_privileges(const std::vector<std::string>& others) const;

    const CollectionSchema& schema_;
    std::vector<Table> tables_;
};

}  // namespace xq::pg
