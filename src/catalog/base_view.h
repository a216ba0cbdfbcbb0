// A relation as one query uses it.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "catalog/database.h"
#include "catalog/view_tree.h"

namespace xq {

struct BaseView {
    explicit BaseView(const Table& table) : table(table), tree(table), reads(table.columns.size()) {}

    std::vector<const Column*> read_columns() const;
    void read_all() { reads.assign(reads.size(), true); }

    const Table& table;
    ViewTree tree;
    std::uint64_t serial = next_tree_serial();  // shared by all trees that hold its rows
    std::vector<bool> reads;                    // for each column

    // A path goes from one row to another or to the root, so the evaluator needs the document whole.
    bool leaves_rows = false;
    // A path goes up or sideways within a row, so a column cannot be handed over without the others.
    bool leaves_columns = false;
    bool is_searched_again = false;  // of a source: one run may make equal calls
    int mentions = 0;                // places in the query that may read it
};

// Where the parts of a tuple stand in a statement's row.
struct RowLayout {
    struct Entry {
        const Column* column = nullptr;
        std::size_t cell = 0;
    };

    const BaseView* view = nullptr;
    std::vector<Entry> columns;  // in the table's order
    std::vector<Entry> key;      // empty where the nodes will only be copied
};

// The base views of one query.
class BaseViews {
public:
    BaseView& of(const Table& table);
    BaseView* owner(const ViewNode& node);  // null for a constructed node

    auto begin() { return views_.begin(); }
    auto end() { return views_.end(); }

private:
    std::deque<BaseView> views_;
};

}  // namespace xq
