#include "view/base_view.h"

#include <algorithm>

#include "xdm/atomic.h"
#include "xdm/spelling.h"

namespace xq {

std::vector<const Column*> BaseView::read_columns() const {
    std::vector<const Column*> columns;
    for (const Column& column : table.columns) {
        if (reads[table.position(column)])
            columns.push_back(&column);
    }
    return columns;
}

BaseView* BaseViews::find(std::string_view document_name) {
    const Table* table = database_.find_table(document_name);
    if (!table)
        return nullptr;
    for (BaseView& view : views_) {
        if (&view.table == table)
            return &view;
    }
    return &views_.emplace_back(*table);
}

Error BaseViews::unknown_document(std::string_view document_name) const {
    std::string hint = spelling_hint(document_name, database_.table_names());
    if (hint.empty())
        hint = "doc() takes the name of a relation, never a file or URL; xquery_documents lists them.";
    return Error("FODC0002", "document " + quote_value(document_name) + " does not exist")
        .with_hint(std::move(hint));
}

BaseView& BaseViews::owner(const ViewNode& node) {
    return *std::find_if(begin(), end(), [&](const BaseView& view) { return &view.tree == node.tree; });
}

}  // namespace xq
