#include "pg/collection/rows.h"

#include <fmt/core.h>

#include "pg/runtime/guard.h"

extern "C" {
#include "storage/bufmgr.h"
}

namespace xq::pg {
namespace {

constexpr std::size_t largest_batch = 1 << 20;
constexpr std::size_t most_buffered = 8 << 20;
// The planner takes a table that it knows nothing of to have ten.
constexpr BlockNumber fewest_pages_analyzed = 10;

struct TableGrowth {
    bool has_outgrown_statistics;
    BlockNumber pages;
};

// Only its owner may analyze a table.
TableGrowth growth_of(Oid oid) {
    return call_server([&] {
        Relation table = table_open(oid, AccessShareLock);
        TableGrowth growth = {false, 0};
        if (table->rd_rel->relkind == RELKIND_RELATION && pg_class_ownercheck(oid, GetUserId())) {
            growth.pages = RelationGetNumberOfBlocks(table);
            growth.has_outgrown_statistics = growth.pages > 1.5 * table->rd_rel->relpages;
        }
        table_close(table, NoLock);
        return growth;
    });
}

}  // namespace

RowWriter::Table& RowWriter::table_of(const StoredTable& stored) {
    Table& table = tables_[&stored];
    if (!table.parts.empty())
        return table;
    order_.push_back(&stored);
    table.values.resize(stored.columns.size());
    for (std::size_t part = 0; part < stored.parts.size(); ++part) {
        std::vector<std::string> names = {"node_id"};
        if (part == 0)
            names.insert(names.end(), {"parent_id", "parent_code", "last_id", "layout"});
        std::vector<std::size_t> columns;
        for (std::size_t column = 0; column < stored.columns.size(); ++column) {
            if (stored.columns[column].part == part) {
                columns.push_back(column);
                names.push_back(stored.columns[column].name);
            }
        }
        table.parts.push_back({RowBatch(schema_, stored.parts[part], std::move(names)), std::move(columns)});
    }
    return table;
}

void RowWriter::add(const ShreddedRow& row) {
    Table& table = table_of(*row.table);
    table.parts[0].has_row = true;
    for (const ShreddedRow::Value& value : row.values) {
        table.values[value.column] = {row.text.data() + value.start, value.size};
        table.parts[row.table->columns[value.column].part].has_row = true;
    }
    for (Part& part : table.parts) {
        if (std::exchange(part.has_row, false))
            write(row, table, part);
    }
    if (buffered_ > most_buffered)
        flush();
}

void RowWriter::write(const ShreddedRow& row, Table& table, Part& part) {
    RowBatch& batch = part.batch;
    buffered_ -= batch.size();
    batch.add_integer(row.node_id);
    if (&part == table.parts.data()) {
        batch.add_integer(row.parent_id);
        batch.add_integer(row.parent_code);
        batch.add_integer(row.last_id);
        batch.add_text(row.layout);
    }
    for (const std::size_t column : part.columns) {
        const std::string_view value = std::exchange(table.values[column], {});
        value.data() ? batch.add_text(value) : batch.add_null();
    }
    batch.end_row();
    if (batch.size() > largest_batch)
        batch.insert();
    buffered_ += batch.size();
}

void RowWriter::flush() {
    for (const StoredTable* stored : order_) {
        for (Part& part : tables_.at(stored).parts)
            part.batch.insert();
    }
    buffered_ = 0;
}

void RowWriter::analyze_grown_tables() const {
    std::string names;
    bool is_needed = false;
    const auto examine = [&](std::string_view table) {
        const TableGrowth growth = growth_of(schema_.table_oid(table));
        if (growth.has_outgrown_statistics)
            names += (names.empty() ? "" : ", ") + schema_.qualified(table);
        is_needed |= growth.has_outgrown_statistics && growth.pages >= fewest_pages_analyzed;
    };
    examine(documents_table);
    for (const StoredTable* stored : order_) {
        for (const std::string& part : stored->parts)
            examine(part);
    }
    if (!is_needed)
        return;
    // A small sample will do until autovacuum takes its own. Waiting for another load's ANALYZE, whose lock
    // lasts until it commits, could end in a deadlock; that a table is skipped is worth no warning.
    with_setting("default_statistics_target", "10", [&] {
        with_setting("client_min_messages", "error", [&] { execute_sql("ANALYZE (SKIP_LOCKED) " + names); });
    });
}

void delete_rows(const CollectionSchema& schema, const Collection& collection, Position document) {
    const Position last = document | ((Position{1} << document_shift) - 1);
    for (const StoredTable& table : collection.tables) {
        if (&table == &collection.documents())
            continue;
        for (const std::string& part : table.parts) {
            execute_sql(fmt::format("DELETE FROM {} WHERE node_id OPERATOR(pg_catalog.>=) $1::bigint AND "
                                    "node_id OPERATOR(pg_catalog.<=) $2::bigint",
                                    schema.qualified(part)),
                        {std::to_string(document), std::to_string(last)});
        }
    }
}

}  // namespace xq::pg
