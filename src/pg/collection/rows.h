// Writes and deletes the rows of documents.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "collection/shredder.h"

#include "pg/collection/copy.h"

namespace xq::pg {

class RowWriter final : public RowSink {
public:
    explicit RowWriter(const CollectionSchema& schema) : schema_(schema) {}

    void add(const ShreddedRow& row) override;
    void flush();
    // Joins are planned badly for tables that have outgrown their statistics, and autovacuum comes too late
    // for a query right after a load.
    void analyze_grown_tables() const;

private:
    struct Part {
        RowBatch batch;
        std::vector<std::size_t> columns;
        bool has_row = false;
    };
    struct Table {
        std::vector<Part> parts;
        std::vector<std::string_view> values;  // of the current row, by column; without data for NULL
    };

    Table& table_of(const StoredTable& stored);
    void write(const ShreddedRow& row, Table& table, Part& part);

    const CollectionSchema& schema_;
    std::unordered_map<const StoredTable*, Table> tables_;
    std::vector<const StoredTable*> order_;  // of their first rows
    std::size_t buffered_ = 0;
};

// All but its row in the table of documents.
void delete_rows(const CollectionSchema& schema, const Collection& collection, Position document);

}  // namespace xq::pg
