#include "catalog/base_view.h"

namespace xq {

std::vector<const Column*> BaseView::read_columns() const {
    std::vector<const Column*> columns;
    for (const Column& column : table.columns) {
        if (reads[table.position(column)])
            columns.push_back(&column);
    }
    return columns;
}

BaseView& BaseViews::of(const Table& table) {
    for (BaseView& view : views_) {
        if (&view.table == &table)
            return view;
    }
    return views_.emplace_back(table);
}

BaseView* BaseViews::owner(const ViewNode& node) {
    for (BaseView& view : views_) {
        if (&view.tree == node.tree)
            return &view;
    }
    return nullptr;
}

}  // namespace xq
