// Inserts rows in batches through the server's COPY, so with its indexes, constraints, defaults and triggers.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "pg/collection/sql.h"

namespace xq::pg {

class RowBatch {
public:
    RowBatch(const CollectionSchema& schema, std::string table, std::vector<std::string> columns)
        : schema_(schema), table_(std::move(table)), columns_(std::move(columns)) {}

    // The fields of a row, one for each column.
    void add_text(std::string_view utf8);
    void add_integer(std::int64_t number);
    void add_null() { rows_.append("\\N\t", 3); }
    void end_row() { rows_.back() = '\n'; }

    std::size_t size() const { return rows_.size(); }  // in bytes
    void insert();

private:
    void copy_into(Relation table) const;
    std::string insert_statement() const;

    const CollectionSchema& schema_;
    std::string table_;
    std::vector<std::string> columns_;
    std::string rows_;  // in COPY's text format
};

}  // namespace xq::pg
