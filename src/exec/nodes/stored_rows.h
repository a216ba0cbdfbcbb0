// Finds a collection's rows by position. Each table has one cursor, which is kept while the requests move on
// in document order: many nodes then cost one pass over the tables, and a single node a few index lookups.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "catalog/collection_view.h"

namespace xq {

struct StoredRow : Counted {
    std::string_view layout() const { return std::string_view(text).substr(0, layout_size); }
    std::optional<std::string_view> value(std::size_t column) const;

    struct Span {
        std::size_t start = std::string::npos;  // for NULL
        std::size_t size = 0;
    };

    const StoredTable* table = nullptr;
    Position node_id = 0;
    Position last_id = 0;
    Position parent_id = 0;
    int parent_code = 0;
    std::string text;  // the layout, then the values
    std::size_t layout_size = 0;
    std::vector<Span> values;
    // Of a document.
    std::string uri;
    std::string namespaces;
};

class StoredRows {
public:
    static constexpr Position none = INT64_MAX;

    explicit StoredRows(CollectionView& view) : view(view) {}

    // The position of the table's first row at or after that one; or none.
    Position next_position(const StoredTable& table, Position from);
    Ref<const StoredRow> row(const StoredTable& table, Position position);  // which must exist

    CollectionView& view;

private:
    // No row of the part lies at or after `from` and before the head.
    struct PartCursor {
        std::unique_ptr<Cursor> cursor;
        const Cell* head = nullptr;
        Position from = none;
        Position position = none;
    };
    struct TableState {
        std::vector<PartCursor> parts;
        Ref<StoredRow> latest;
    };

    TableState& state_of(const StoredTable& table);
    void seek(const StoredTable& table, std::size_t part, PartCursor& state, Position from);

    std::unordered_map<const StoredTable*, TableState> tables_;
};

}  // namespace xq
