// A collection as one query uses it: its tables as the planner knows tables, and the statements that read
// rows.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>

#include "catalog/base_view.h"
#include "catalog/collection.h"

namespace xq {

// What every table has before its values. A further part has only the first.
enum class RowColumn : std::uint8_t { node_id, last_id, layout, parent_id, parent_code };

class CollectionView {
public:
    CollectionView(const Collection& collection, Database& database)
        : collection(collection), database(database) {}

    const ViewTree& tree() { return tree_ ? *tree_ : tree_.emplace(collection); }
    BaseView& part(const StoredTable& table, std::size_t index = 0);
    const Column& column(const StoredTable& table, RowColumn column);
    const Column& value_column(const StoredPath& path);  // of the part that holds it
    // All columns of the part, for the rows from the position $1 on, in order.
    Statement& rows_from(const StoredTable& table, std::size_t index);

    const Collection& collection;
    Database& database;
    const std::uint64_t serial = next_tree_serial();  // shared by all trees that hold its nodes

private:
    struct Part {
        Table table;
        std::unique_ptr<BaseView> view;
        std::unique_ptr<Statement> rows;
    };

    Part& describe(const StoredTable& table, std::size_t index);

    std::optional<ViewTree> tree_;
    std::map<std::pair<const StoredTable*, std::size_t>, Part> parts_;
};

}  // namespace xq
