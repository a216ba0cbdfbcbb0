#include "exec/compiled_query.h"

#include <set>

#include "catalog/scans.h"
#include "eval/bind/binder.h"
#include "eval/bind/link.h"
#include "eval/shortcuts/shortcuts.h"
#include "eval/traits.h"
#include "exec/sealed/place_questions.h"
#include "exec/statement_sql.h"
#include "exec/trees/find_branches.h"
#include "rewrite/compose/composer.h"
#include "rewrite/inliner.h"
#include "rewrite/normalizer.h"
#include "rewrite/search/source_searches.h"
#include "syntax/places.h"
#include "syntax/walk.h"
#include "translate/plan/planner.h"

namespace xq {
namespace {

std::optional<std::string> one_string(const Sequence& value) {
    if (value.size() != 1 || !value.front().is_atomic() || !is_string_like(value.front().atomic().type()))
        return std::nullopt;
    return std::string(value.front().atomic().text());
}

bool may_differ_between_runs(const Expr& part) {
    const Builtin* builtin = named_builtin(part);
    return builtin && ((!builtin->has(Builtin::reads_only_arguments) && !builtin->has(Builtin::repeatable)) ||
                       calls(part, {"random-number-generator", "generate-id"}));
}

// Whether all runs of the view within one query give the same document.
// A source must not take questions in any case: the caller's values would become its inputs.
bool is_the_same_each_time(CompiledQuery& query, const StoredQuery& view) {
    check_stack();
    CompiledQuery& own = query.separate(view);
    const auto is_local = [](const BaseView& base) { return base.table.is_local && !base.table.source; };
    std::set<const StoredQuery*> inner_views;
    for (const auto& [call, inner] : own.links.sealed_views)
        inner_views.insert(inner);
    return own.links.computed.empty() && std::all_of(own.views.begin(), own.views.end(), is_local) &&
           std::ranges::none_of(
               all_bodies(own.module),
               [](const Body* body) { return any_expr(*body->expr, may_differ_between_runs); }) &&
           std::ranges::all_of(inner_views,
                               [&](const StoredQuery* inner) { return is_the_same_each_time(own, *inner); });
}

OpenViews open_views(CompiledQuery& query) {
    OpenViews views;
    for (const auto& [call, view] : query.links.sealed_views) {
        if (views.contains(view) || !is_the_same_each_time(query, *view))
            continue;
        const CompiledQuery& own = query.separate(*view);
        const Expr& body = *own.module.main.expr;
        views[view] = {own.view_tree, body.kind == ExprKind::document && body[0].kind == ExprKind::element};
    }
    return views;
}

}  // namespace

CompiledQuery::CompiledQuery(QueryRequest query, const Variables& variables, Database& database)
    : request(std::move(query)), database(database), module(request.text) {
    if (!request.chain.empty())
        module.units[0].name = request.chain.back()->description;
    for (const auto& [name, value] : variables)
        variable_names_.push_back(name);
    with_places(module, [&] { compile(variables); });
    if (request.goal == QueryRequest::Goal::run)
        find_shortcuts(module);
}

void CompiledQuery::compile(const Variables& variables) {
    Linker linker(module, database, views, request.chain);
    if (request.kind == QueryRequest::Kind::library) {
        check_library(module, &linker);
    } else {
        parse_query(module, &linker);
        xq::bind(module, variable_names_);
    }
    if (request.kind == QueryRequest::Kind::view)
        wrap_in_document(module, module.main);

    const bool only_checks = request.goal == QueryRequest::Goal::check;
    links = linker.link([&](const Variable& variable) { return assume_string(variable, variables); },
                        only_checks, request.opened);
    SealedTrees sealed;
    for (const auto& [call, view] : links.sealed_views)
        sealed[view] = separate(*view).view_tree;
    const bool names_documents = !links.tables.empty() || !links.views.empty() || !sealed.empty() ||
                                 !links.stored_documents.empty() || !links.collections.empty();
    if (names_documents || request.kind == QueryRequest::Kind::view)
        view_tree = analyze_paths(module, links, sealed, views, constructed_);
    if (only_checks)
        return;
    for (const Unit& text : module.units)
        scopes.push_back(linker.scope_at(text.range));
    resolve_documents(linker);
    const bool has_sources = std::any_of(views.begin(), views.end(),
                                         [](const BaseView& view) { return view.table.source != nullptr; });
    if (!names_documents || (request.strategy == Strategy::in_memory && !has_sources))
        return;

    inline_context_item(module);
    inline_functions(module, budgets);
    normalize(module, budgets);
    compose_views(module, links, budgets);
    normalize(module, budgets);
    if (has_sources && request.goal == QueryRequest::Goal::run)
        place_searches(module, look_aheads, budgets);
    const bool makes_sql = request.goal == QueryRequest::Goal::run && request.strategy != Strategy::in_memory;
    if (makes_sql)
        find_branches(module, links, views);
    if (makes_sql && !sealed.empty())
        place_questions(module, open_views(*this));
    for (Body* body : reachable_bodies(module)) {
        for_each_expr(*body->expr, [&](Expr& expr) {
            if (const Scan* scan = operator_of<Scan>(expr))
                ++scan->view.mentions;
        });
    }
    if (makes_sql)
        mark_islands(module, look_aheads, database, budgets);
}

std::optional<std::string> CompiledQuery::assume_string(const Variable& variable,
                                                        const Variables& variables) {
    const std::size_t index =
        std::find(variable_names_.begin(), variable_names_.end(), variable.name) - variable_names_.begin();
    if (!variable.is_global || !module.globals[variable.slot].is_external || index == variables.size())
        return std::nullopt;
    std::optional<std::string> text = one_string(variables[index].second);
    if (text)
        assumed_strings_[index] = *text;
    return text;
}

bool CompiledQuery::serves(const Variables& variables) const {
    return std::equal(variable_names_.begin(), variable_names_.end(), variables.begin(), variables.end(),
                      [](const QName& name, const auto& variable) { return name == variable.first; }) &&
           std::all_of(assumed_strings_.begin(), assumed_strings_.end(), [&](const auto& assumed) {
               return one_string(variables[assumed.first].second) == assumed.second;
           });
}

void CompiledQuery::resolve_documents(const Linker& linker) {
    const auto replace = [&](Expr& call, std::shared_ptr<const Operator> op, std::vector<Expr*> operands) {
        call = *ExprBuilder(module, call).planned(std::move(op), std::move(operands));
    };
    for (const auto& [call, view] : links.tables)
        replace(*call, std::make_shared<Scan>(*view, Scan::Level::document), {});
    for (const auto& [call, view] : links.sealed_views)
        replace(*call, std::make_shared<SealedView>(*view), {});
    for (const auto& [call, stored] : links.stored_documents)
        replace(*call, std::make_shared<StoredScan>(view_of(*stored.collection), stored.position), {});
    for (const auto& [call, collection] : links.collections)
        replace(*call, std::make_shared<StoredScan>(view_of(*collection), std::nullopt), {});
    for (Expr* call : links.computed) {
        if (call->kind == ExprKind::call && !is_partial_application(*call) &&
            !calls(*call, {"function-lookup"}))
            replace(*call,
                    std::make_shared<NamedDocument>(linker.scope_at(call->location),
                                                    calls(*call, {"doc-available"})),
                    call->operands);
    }
}

CollectionView& CompiledQuery::view_of(const Collection& collection) {
    return collections_.try_emplace(&collection, collection, database).first->second;
}

CompiledQuery& CompiledQuery::separate(const StoredQuery& view) {
    check_stack();
    std::unique_ptr<CompiledQuery>& query = separate_[&view];
    if (!query) {
        const QueryRequest own = {view.text, QueryRequest::Kind::view, request.goal, request.strategy,
                                  Linker::extended(request.chain, view)};
        database.run_as(view, [&] { query = std::make_unique<CompiledQuery>(own, Variables{}, database); });
    }
    return *query;
}

const SpoolPlan& CompiledQuery::add_spool(Algebra& algebra, const Tuples& scan, std::span<const Fit> fits) {
    const Range& table = *scan.from[0]->range;
    Scalars outputs = algebra.key(table);
    for (const Column* column : table.view->read_columns())
        outputs.push_back(algebra.column(table, *column));
    PrintedSql printed = statement_sql(scan.sorted(algebra, outputs), {algebra, {}, budgets});

    SpoolPlan& spool = spools_.emplace_back();

    spool.sql.text = std::move(printed.text);
    for (const Scalar* input : printed.inputs)
        spool.sql.inputs.emplace_back(input->as<scalar::Parameter>()->index);
    spool.spool = &database.add_spool(spool.sql.text, parameter_arguments(spool.sql, fits));
    return spool;
}

const SpoolPlan& CompiledQuery::shared_spool(BaseView& view) {
    const SpoolPlan*& spool = shared_spools_[&view];
    if (!spool) {
        Algebra algebra(database);
        spool = &add_spool(algebra, Tuples::of_table(algebra, view), {});
    }
    return *spool;
}

DocumentPlan CompiledQuery::plan_document(BaseView& view, const std::vector<const Column*>& columns) {
    Algebra algebra(database);
    Stream stream;
    stream.rows = Tuples::of_table(algebra, view);
    DocumentPlan plan;
    plan.layout = lay_out(algebra, stream, *stream.rows.from[0]->range, columns, true);

    SpoolNames spools;
    if (view.table.needs_numbering && view.mentions > 1) {
        plan.spool = &shared_spool(view);
        spools[&view] = plan.spool->spool->name();
    }
    plan.text = statement_sql(stream.rows.sorted(algebra, stream.outputs), {algebra, spools, budgets}).text;
    return plan;
}

}  // namespace xq
