#include "plan/compiled_query.h"

#include <fmt/core.h>

#include "plan/normalizer.h"
#include "plan/planner.h"
#include "syntax/walk.h"

namespace xq {

CompiledQuery::CompiledQuery(std::unique_ptr<Module> bound, Database& database, Strategy strategy,
                             const KnownString& known_string)
    : module(std::move(bound)), database(database), strategy(strategy), views(database) {
    Composition composition = compose(*module, views, known_string);
    unknown_document = std::move(composition.unknown_document);
    if (composition.documents.empty())
        return;
    resolve_documents(composition);
    if (strategy == Strategy::in_memory)
        return;

    normalize(*module);
    for (Body* body : reachable_bodies(*module)) {
        for_each_expr(*body->expr, [&](Expr& expr) {
            if (const Scan* scan = operator_of<Scan>(expr))
                ++scan->view.mentions;
        });
    }
    mark_islands(*this);
}

void CompiledQuery::resolve_documents(const Composition& composition) {
    for (const auto& [call, view] : composition.documents)
        *call = *ExprBuilder(*module, *call).planned(std::make_shared<Scan>(*view, Scan::Level::document));
}

const SpoolPlan& CompiledQuery::add_spool(Algebra& algebra, const Relation& scan, std::span<const Fit> fits) {
    const Source& table = *scan.sources[0];
    Scalars outputs = algebra.key(table);
    for (const Column* column : table.view->read_columns())
        outputs.push_back(algebra.column(table, *column));
    PrintedSql printed = print_sql(algebra, scan, outputs, {});

    SpoolPlan& spool = spools_.emplace_back();
    spool.view = table.view;
    spool.name = fmt::format("spool_{}", spools_.size());
    spool.sql.text = std::move(printed.text);
    for (const Scalar* input : printed.inputs)
        spool.sql.inputs.emplace_back(input->parameter);
    spool.spool = &database.add_spool(spool.name, spool.sql.text, parameter_arguments(spool.sql, fits));
    return spool;
}

const SpoolPlan& CompiledQuery::shared_spool(BaseView& view) {
    const SpoolPlan*& spool = shared_spools_[&view];
    if (!spool) {
        Algebra algebra(database);
        spool = &add_spool(algebra, algebra.scan(view), {});
    }
    return *spool;
}

DocumentPlan CompiledQuery::plan_document(BaseView& view, const std::vector<const Column*>& columns) {
    Algebra algebra(database);
    Stream stream;
    stream.rows = algebra.scan(view);
    DocumentPlan plan;
    plan.layout = lay_out(algebra, stream, *stream.rows.sources[0], columns, true);

    PrintOptions options;
    if (view.table.needs_numbering && view.mentions > 1) {
        plan.spool = &shared_spool(view);
        options.spools[&view] = plan.spool->name;
    }
    plan.text = print_sql(algebra, stream.rows, stream.outputs, options).text;
    return plan;
}

}  // namespace xq
