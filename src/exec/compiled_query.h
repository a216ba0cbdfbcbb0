// A query that has been parsed, composed with its views, and cut into islands for the planner.
#pragma once

#include <deque>
#include <map>
#include <memory>

#include "analysis/path_analysis.h"
#include "catalog/collection_view.h"
#include "translate/plan/plan.h"

namespace xq {

using Variables = std::vector<std::pair<QName, Sequence>>;

enum class Strategy : std::uint8_t { automatic, decorrelated, host_variable, in_memory };

struct QueryRequest {
    enum class Kind : std::uint8_t { query, view, library };  // a view gives a document that holds its result
    enum class Goal : std::uint8_t {
        check,    // of this text alone: the views that it names stay apart
        compose,  // down to expressions over tables, but without islands
        run,
    };

    std::string text;
    Kind kind = Kind::query;
    Goal goal = Goal::run;
    Strategy strategy = Strategy::automatic;
    ViewChain chain;                      // if the text is a stored query's, that is the last
    const StoredQuery* opened = nullptr;  // the sealed view that the text is a question to, if it is one
};

// The statement that reads a whole document.
struct DocumentPlan {
    RowLayout layout;
    SqlText text;
    const SpoolPlan* spool = nullptr;
};

// Serves any number of runs, also at the same time. Its islands gain plans as it is run.
class CompiledQuery {
public:
    // Only the variables' names count, and the values of those that name a document.
    CompiledQuery(QueryRequest request, const Variables& variables, Database& database);
    CompiledQuery(const CompiledQuery&) = delete;
    CompiledQuery& operator=(const CompiledQuery&) = delete;

    bool serves(const Variables& variables) const;

    // A view as a query of its own, compiled as its owner if it runs so.
    CompiledQuery& separate(const StoredQuery& view);
    CollectionView& view_of(const Collection& collection);
    // With the given conditions on the table, which must be all that the query ever wants of it.
    const SpoolPlan& add_spool(Algebra& algebra, const Tuples& scan, std::span<const Fit> fits);
    const SpoolPlan& shared_spool(BaseView& view);
    DocumentPlan plan_document(BaseView& view, const std::vector<const Column*>& columns);

    const QueryRequest request;
    Database& database;
    Module module;
    BaseViews views;
    Links links;
    std::vector<const StoredQuery*> scopes;  // for each of the module's units
    const ViewNode* view_tree = nullptr;     // of a view
    BudgetLog budgets;
    std::deque<Body> look_aheads;  // of its SourceScans

private:
    void compile(const Variables& variables);
    std::optional<std::string> assume_string(const Variable& variable, const Variables& variables);
    void resolve_documents(const Linker& linker);

    std::vector<QName> variable_names_;
    std::map<std::size_t, std::string> assumed_strings_;  // by the variable's place among them
    ConstructedNodes constructed_;
    std::map<const StoredQuery*, std::unique_ptr<CompiledQuery>> separate_;
    std::map<const Collection*, CollectionView> collections_;
    std::deque<SpoolPlan> spools_;
    std::map<const BaseView*, const SpoolPlan*> shared_spools_;
};

}  // namespace xq
