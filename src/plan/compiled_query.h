// A query that has been parsed, composed with its views, and cut into islands for the planner.
#pragma once

#include <deque>
#include <map>
#include <memory>

#include "plan/plan.h"
#include "view/compose.h"
#include "view/row_tree.h"

namespace xq {

// The statement that reads a whole document.
struct DocumentPlan {
    RowLayout layout;
    SqlText text;
    const SpoolPlan* spool = nullptr;
};

class CompiledQuery {
public:
    CompiledQuery(std::unique_ptr<Module> module, Database& database, Strategy strategy,
                  const KnownString& known_string);

    // With the given conditions on the table, which must be all that the query ever wants of it.
    const SpoolPlan& add_spool(Algebra& algebra, const Relation& scan, std::span<const Fit> fits);
    const SpoolPlan& shared_spool(BaseView& view);
    DocumentPlan plan_document(BaseView& view, const std::vector<const Column*>& columns);

    std::unique_ptr<Module> module;
    Database& database;
    Strategy strategy;
    BaseViews views;
    std::optional<Error> unknown_document;

private:
    void resolve_documents(const Composition& composition);

    std::deque<SpoolPlan> spools_;
    std::map<const BaseView*, const SpoolPlan*> shared_spools_;
};

}  // namespace xq
