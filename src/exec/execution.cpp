#include "exec/execution.h"

#include "exec/nodes/row_tree.h"
#include "syntax/places.h"

namespace xq {

void Execution::fill(const SpoolPlan& spool, std::span<const Fit> fits) {
    if (filled_.insert(&spool).second)
        spool.spool->fill(parameter_arguments(spool.sql, fits));
}

Node Execution::named_document(std::string_view name, const StoredQuery* scope) {
    const Document found = query.database.find_document(name, scope);
    if (const auto* view = std::get_if<const StoredQuery*>(&found))
        return view_document(**view);
    if (const auto* stored = std::get_if<StoredDocument>(&found))
        return stored_nodes(query.view_of(*stored->collection)).document(stored->position);
    const auto* table = std::get_if<const Table*>(&found);
    if (!table)
        throw unknown_document(name, query.database, scope);
    // Nothing is known of the columns that will be used.
    std::vector<const Column*> columns;
    for (const Column& column : (*table)->columns)
        columns.push_back(&column);
    return load(query.views.of(**table), columns);
}

bool Execution::has_document(std::string_view name, const StoredQuery* scope) {
    const Document found = query.database.find_document(name, scope);
    const auto* table = std::get_if<const Table*>(&found);
    return table ? (*table)->is_readable : !std::holds_alternative<std::monostate>(found);
}

Sequence Execution::collection(std::optional<std::string_view> name, Location place) {
    if (!name)
        return Documents::collection(name, place);
    const Collection* found = query.database.find_collection(*name, scope_at(place));
    if (!found)
        throw unknown_collection(*name);
    return stored_documents(query.view_of(*found));
}

StoredNodes& Execution::stored_nodes(CollectionView& view) {
    std::shared_ptr<StoredNodes>& nodes = stored_nodes_[&view];
    if (!nodes)
        nodes = std::make_shared<StoredNodes>(view);
    return *nodes;
}

Sequence Execution::stored_documents(CollectionView& view) {
    if (const auto known = stored_documents_.find(&view); known != stored_documents_.end())
        return known->second;
    StoredNodes& nodes = stored_nodes(view);
    Sequence documents;
    for (Position next = nodes.next_document(0); next != StoredRows::none;
         next = nodes.next_document(next + 1))
        documents.push_back(nodes.document(next));
    return stored_documents_[&view] = std::move(documents);
}

Sequence Execution::select(std::string_view statement, std::span<const Sequence> parameters, Location place) {
    return query.database.select(statement, parameters, scope_at(place), characters);
}

const std::shared_ptr<Room>& Execution::room() {
    if (!room_)
        room_ = std::make_shared<Room>(query.database.hash_memory());
    return room_;
}

std::unique_ptr<Execution> Execution::run_apart(CompiledQuery& view) {
    std::unique_ptr<Execution> execution = start_separate(view);
    execution->set_current_time(current_time());
    execution->room_ = room();
    return execution;
}

// It is built whole before the caller sees any of it, so no condition or error of the caller's meets a row
// that the view leaves out.
Node Execution::view_document(const StoredQuery& view) {
    if (const auto linked = query.links.views.find(&view); linked != query.links.views.end())
        return global(*linked->second).front().node();
    Node& document = view_documents_[&view];
    if (!document) {
        CompiledQuery& own = query.separate(view);
        const std::unique_ptr<Execution> execution = run_apart(own);
        query.database.run_as(view, [&] {
            document = with_places(own.module, [&] { return evaluate_main(*execution); }).front().node();
        });
    }
    return document;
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
