// One run of a compiled query, and what the planner's operators ask of it.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <span>

#include "eval/evaluator.h"
#include "plan/compiled_query.h"
#include "plan/source_scan.h"
#include "view/stored_nodes.h"

namespace xq {

class Island;

// The open streams of one activation of a plan.
class Streams {
public:
    virtual ~Streams() = default;
    // Moves to the next of the rows that belong to the parent's current row. The first call for a parent row
    // must follow start(). A child may be started at most once for each parent row, or not at all.
    virtual void start(const Stream& stream) = 0;
    virtual bool next(const Stream& stream) = 0;
    virtual const Cell* row(const Stream& stream) const = 0;
};

class Execution : private Documents, public DynamicContext {
public:
    Execution(CompiledQuery& query, bool replace_invalid_characters)
        : DynamicContext(query.module, *this), query(query), characters(replace_invalid_characters) {}

    static Execution& of(Frame& frame) { return static_cast<Execution&>(frame.context); }

    virtual std::unique_ptr<Streams> activate(const Plan& plan, std::vector<Fit> fits) = 0;
    Node named_document(std::string_view name, const StoredQuery* scope);
    bool has_document(std::string_view name, const StoredQuery* scope);
    Node view_document(const StoredQuery& view);
    Node whole_document(BaseView& view) { return load(view, view.read_columns()); }
    StoredNodes& stored_nodes(CollectionView& view);
    Sequence stored_documents(CollectionView& view);

    CompiledQuery& query;
    InvalidCharacters characters;
    Streams* streams = nullptr;  // of the innermost island that is being asked for an item
    std::map<const Island*, Sequence> remembered;
    SourceRuns sources;

protected:
    virtual std::unique_ptr<Execution> start_separate(CompiledQuery& view) = 0;
    void fill(const SpoolPlan& spool, std::span<const Fit> fits);  // once in a run

private:
    const StoredQuery* scope_at(Location place) const {
        return query.scopes[query.module.source_at(place).index];
    }
    Node document(std::string_view name, Location place) override {
        return named_document(name, scope_at(place));
    }
    bool is_available(std::string_view name, Location place) override {
        return has_document(name, scope_at(place));
    }
    Sequence select(std::string_view statement, std::span<const Sequence> parameters,
                    Location place) override;
    Sequence collection(std::optional<std::string_view> name, Location place) override;
    Node load(BaseView& view, const std::vector<const Column*>& columns);

    std::map<std::pair<const BaseView*, std::size_t>, Node> documents_;
    std::map<const StoredQuery*, Node> view_documents_;
    std::map<const CollectionView*, std::shared_ptr<StoredNodes>> stored_nodes_;
    std::map<const CollectionView*, Sequence> stored_documents_;
    std::set<const SpoolPlan*> filled_;
};

// Makes the streams current for as long as it lives.
class WithStreams {
public:
    WithStreams(Execution& execution, Streams* streams)
        : execution_(execution), saved_(std::exchange(execution.streams, streams)) {}
    WithStreams(const WithStreams&) = delete;
    WithStreams& operator=(const WithStreams&) = delete;
    ~WithStreams() { execution_.streams = saved_; }

private:
    Execution& execution_;
    Streams* saved_;
};

}  // namespace xq
