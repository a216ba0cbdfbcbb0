// One run of a compiled query, and what the planner's operators ask of it.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <span>

#include "catalog/invalid_characters.h"
#include "eval/evaluator.h"
#include "exec/compiled_query.h"
#include "exec/lookups/lookup.h"
#include "exec/nodes/stored_nodes.h"
#include "exec/sealed/question_runs.h"
#include "exec/source_runs.h"
#include "translate/plan/operators.h"

namespace xq {

// The open streams of one activation of a plan.
class Streams {
public:
    virtual ~Streams() = default;
    // Moves to the next of the rows that belong to the parent's current row. The first call for a parent row
    // must follow start(). A child may be started at most once for each parent row, or not at all.
    virtual void start(const Stream& stream) = 0;
    virtual bool next(const Stream& stream) = 0;
    virtual const Cell* row(const Stream& stream) const = 0;
    // What follows a cell of a current row that has this text; nothing if none has.
    virtual std::optional<CellsAhead> cells_after(const SqlType& type, std::string_view text) const = 0;

    // Called once, before any row that a failure of a scalar may have changed.
    std::function<void()> on_failure;
};

class WithStreams;

class Execution : private Documents, public StreamContext {
public:
    Execution(CompiledQuery& query, bool replace_invalid_characters)
        : StreamContext(query.module, *this), query(query), characters(replace_invalid_characters) {}

    static Execution& of(Frame& frame) { return static_cast<Execution&>(frame.context); }

    virtual std::unique_ptr<Streams> activate(const Plan& plan, std::vector<Fit> fits) = 0;
    Node whole_document(BaseView& view) final { return load(view, view.read_columns()); }
    Node view_document(const StoredQuery& view) final;
    Node named_document(std::string_view name, const StoredQuery* scope) final;
    bool has_document(std::string_view name, const StoredQuery* scope) final;
    Node stored_document(CollectionView& view, Position document) final {
        return stored_nodes(view).document(document);
    }
    Sequence stored_documents(CollectionView& view) final;
    StoredNodes& stored_nodes(CollectionView& view);
    std::unique_ptr<Iterator> search(const BaseView& source, const Search& search,
                                     const Body* look_ahead) final {
        return sources.search(source, search, look_ahead, *this);
    }
    void expect(const BaseView& source, const Search& search) final { sources.reader(source).expect(search); }

    // In island.cpp and stream_reads.cpp.
    std::unique_ptr<Iterator> run(const Island& island, Frame& frame, const Focus& focus) final;
    std::unique_ptr<Iterator> for_each_row(const Stream& stream, const Expr& body, Frame& frame,
                                           const Focus& focus) final;
    Sequence read(const RowNode& reader) final;
    Sequence read(const StoredNode& reader) final;
    Sequence read(const RowValue& reader) final;

    bool has_built(const StoredQuery& view) const { return view_documents_.contains(&view); }
    // Of a sealed view, or a question to one.
    std::unique_ptr<Execution> run_apart(CompiledQuery& view);
    const std::shared_ptr<Room>& room();

    CompiledQuery& query;
    InvalidCharacters characters;
    Streams* streams = nullptr;            // of the innermost island that is being asked for an item
    const WithStreams* entered = nullptr;  // that island, and those around it
    std::map<const Island*, Sequence> remembered;
    std::map<const Statement*, Lookup> lookups;
    SourceRuns sources;
    QuestionRuns questions;
    double cost = 0;  // of the statements that it has run, as the server estimates them
    std::size_t rows_read = 0;

protected:
    virtual std::unique_ptr<Execution> start_separate(CompiledQuery& view) = 0;
    void fill(const SpoolPlan& spool, std::span<const Fit> fits);  // once in a run

private:
    const StoredQuery* scope_at(Location place) const {
        return query.scopes[query.module.unit_at(place).index];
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
    std::shared_ptr<Room> room_;
};

// Makes the streams current for as long as it lives.
class WithStreams {
public:
    WithStreams(Execution& execution, Streams* streams)
        : streams(streams), outer(std::exchange(execution.entered, this)), execution_(execution) {
        execution.streams = streams;
    }
    WithStreams(const WithStreams&) = delete;
    WithStreams& operator=(const WithStreams&) = delete;
    ~WithStreams() {
        execution_.entered = outer;
        execution_.streams = outer ? outer->streams : nullptr;
    }

    Streams* const streams;
    const WithStreams* const outer;

private:
    Execution& execution_;
};

}  // namespace xq
