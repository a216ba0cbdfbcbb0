#include "exec/merge.h"

#include <ctime>

#include "exec/slices.h"
#include "exec/strategy.h"
#include "xdm/host.h"

namespace xq {
namespace {

// The opening of one stream.
class Opening final : public Lookup::Surroundings {
public:
    explicit Opening(Execution& execution) : execution_(execution) {}

    CellsAhead cells_after(const SqlType& type, std::string_view text) override {
        constexpr int most_islands = 4;
        const WithStreams* island = execution_.entered;
        for (int depth = 0; island && depth < most_islands; ++depth, island = island->outer) {
            if (const auto cells = island->streams ? island->streams->cells_after(type, text) : std::nullopt)
                return *cells;
        }
        return {};
    }

    std::shared_ptr<Room> room() override { return execution_.room(); }

    std::unique_ptr<Cursor> run(Statement& statement, std::span<const Argument> arguments) override {
        std::unique_ptr<Cursor> rows = statement.open(arguments);
        execution_.cost += rows->cost + cost_of_a_run;
        ++runs;
        return rows;
    }

    std::size_t runs = 0;

private:
    Execution& execution_;
};

}  // namespace

double now_in_milliseconds() {
    timespec now = {};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return static_cast<double>(now.tv_sec) * 1e3 + static_cast<double>(now.tv_nsec) / 1e6;
}

void Merge::start(const Stream& stream) {
    if (!stream.is_merged)
        reset(stream);
}

void Merge::reset(const Stream& stream) {
    check_stack();
    states_[stream.index] = {};
    for (const Stream* child : stream.children)
        reset(*child);
}

bool Merge::next(const Stream& stream) {
    check_interrupts();
    State& state = states_[stream.index];
    if (state.is_current) {
        // A branch not taken, or a row that the evaluator rejected, leaves its children unread.
        for (const Stream* child : stream.children) {
            check_stack();
            while (child->is_merged && next(*child)) {
            }
        }
        state.is_current = false;
        state.head = nullptr;
    }
    if (!state.head && !state.has_ended)
        fetch(stream, state);
    state.is_current = state.head && belongs_to_parent(stream, state.head);
    return state.is_current;
}

void Merge::fetch(const Stream& stream, State& state) {
    const double start = counts_ ? now_in_milliseconds() : 0;
    if (!state.cursor)
        open(stream, state);
    state.head = state.cursor->next();
    state.has_ended = !state.head;
    if (on_failure && execution_.query.database.failures() != failures_)
        std::exchange(on_failure, nullptr)();
    ++execution_.rows_read;
    if (counts_) {
        (*counts_)[&stream].milliseconds += now_in_milliseconds() - start;
        (*counts_)[&stream].rows += state.head ? 1 : 0;
    }
    if (state.has_ended)
        check_children_ended(stream);
}

std::unique_ptr<Cursor> Merge::open(const StreamSlice& slice, Lookup::Surroundings& run) const {
    if (auto* keyed = dynamic_cast<KeyedStatement*>(slice.statement.get())) {
        const auto lookup =
            execution_.lookups.try_emplace(keyed, *keyed, slice.sql, execution_.query.database);
        return lookup.first->second.open(fits_, run);
    }
    std::vector<Argument> arguments = parameter_arguments(slice.sql, fits_);
    for (std::size_t index = 0; index < arguments.size(); ++index) {
        if (const auto* host = std::get_if<CellRef>(&slice.sql.inputs[index]))
            arguments[index] = row(*host->stream)[host->cell];
    }
    return run.run(*slice.statement, arguments);
}

void Merge::open(const Stream& stream, State& state) {
    Opening opening(execution_);
    if (stream.slices.size() == 1) {
        state.cursor = open(stream.slices[0], opening);
    } else {
        std::vector<std::unique_ptr<Cursor>> cursors;
        cursors.reserve(stream.slices.size());
        for (const StreamSlice& slice : stream.slices)
            cursors.push_back(open(slice, opening));
        state.cursor = join_slices(stream, std::move(cursors));
    }
    if (counts_) {
        (*counts_)[&stream].runs += opening.runs / stream.slices.size();
        ++(*counts_)[&stream].lookups;
    }
}

std::optional<CellsAhead> Merge::cells_after(const SqlType& type, std::string_view text) const {
    for (auto stream = plan_.streams.rbegin(); stream != plan_.streams.rend(); ++stream) {
        const State& state = states_[stream->index];
        if (!state.is_current || stream->slices.size() > 1)
            continue;
        const std::vector<const SqlType*>& types = stream->slices[0].sql.text.results;
        for (std::size_t column = 0; column < stream->outputs.size(); ++column) {
            if (!state.head[column].is_null &&
                are_spelled_alike(*types[column], type, execution_.query.database) &&
                types[column]->text(state.head[column]) == text)
                return CellsAhead{types[column], state.cursor->ahead(), state.cursor->width(), column};
        }
    }
    return std::nullopt;
}

// The innermost identity differs soonest.
bool Merge::belongs_to_parent(const Stream& stream, const Cell* head) const {
    for (auto match = stream.matches.rbegin(); match != stream.matches.rend(); ++match) {
        const Cell own = head[match->cell];
        const Cell ancestors = row(*match->ancestor.stream)[match->ancestor.cell];
        if (own.is_null != ancestors.is_null || (!own.is_null && !match->type->identical(own, ancestors)))
            return false;
    }
    return true;
}

// A row left over has held up all those behind it, so some parents lack children.
void Merge::check_children_ended(const Stream& stream) {
    for (const Stream* child : stream.children) {
        if (child->is_merged && states_[child->index].head)
            rows_differ_between_statements();
    }
}

}  // namespace xq
