// Merges the sorted streams of a plan.
//
// A decorrelated child has its ancestors' identities in each row, and comes in their order. So its rows for
// the current parent are those at its head that have the same identities, and equality is all that is asked.
#pragma once

#include <vector>

#include "exec/execution.h"

namespace xq {

// What xquery_explain reports of a run.
struct StreamCounts {
    std::size_t runs = 0;
    std::size_t lookups = 0;  // more than the runs, where one run has fetched the rows of many keys
    std::size_t rows = 0;
    double milliseconds = 0;
};

using Counts = std::map<const Stream*, StreamCounts>;

double now_in_milliseconds();

class Merge final : public Streams {
public:
    Merge(Execution& execution, const Plan& plan, std::vector<Fit> fits, Counts* counts)
        : execution_(execution),
          plan_(plan),
          fits_(std::move(fits)),
          states_(plan.streams.size()),
          counts_(counts),
          failures_(plan.may_fail ? execution.query.database.failures() : 0) {}

    void start(const Stream& stream) override;
    bool next(const Stream& stream) override;
    const Cell* row(const Stream& stream) const override { return states_[stream.index].head; }
    std::optional<CellsAhead> cells_after(const SqlType& type, std::string_view text) const override;

private:
    struct State {
        std::unique_ptr<Cursor> cursor;  // opened when its first row is needed
        const Cell* head = nullptr;
        bool is_current = false;  // the head has been handed out
        bool has_ended = false;
    };

    void reset(const Stream& stream);
    std::unique_ptr<Cursor> open(const StreamSlice& slice, Lookup::Surroundings& run) const;
    void open(const Stream& stream, State& state);
    void fetch(const Stream& stream, State& state);
    bool belongs_to_parent(const Stream& stream, const Cell* head) const;
    void check_children_ended(const Stream& stream);

    Execution& execution_;
    const Plan& plan_;
    std::vector<Fit> fits_;
    std::vector<State> states_;
    Counts* counts_;
    std::uint32_t failures_;  // before its statements
};

}  // namespace xq
