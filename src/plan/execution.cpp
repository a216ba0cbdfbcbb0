#include "plan/execution.h"

namespace xq {

void Execution::fill(const SpoolPlan& spool, std::span<const Fit> fits) {
    if (filled_.insert(&spool).second)
        spool.spool->fill(parameter_arguments(spool.sql, fits));
}

// For a name that was computed, so nothing is known of the columns that will be used.
Node Execution::document(std::string_view name) {
    BaseView* view = query.views.find(name);
    if (!view)
        throw query.views.unknown_document(name);
    std::vector<const Column*> columns;
    for (const Column& column : view->table.columns)
        columns.push_back(&column);
    return load(*view, columns);
}

bool Execution::is_available(std::string_view name) {
    const BaseView* view = query.views.find(name);
    return view && view->table.is_readable;
}

Node Execution::load(BaseView& view, const std::vector<const Column*>& columns) {
    Node& document = documents_[{&view, columns.size()}];
    if (!document) {
        const DocumentPlan plan = query.plan_document(view, columns);
        if (plan.spool)
            fill(*plan.spool, {});
        const std::unique_ptr<Statement> statement = query.database.prepare(plan.text);
        document = build_document(plan.layout, *statement->open({}), characters);
    }
    return document;
}

}  // namespace xq
