#include "exec/merge.h"

#include <ctime>

#include "exec/slices.h"
#include "xdm/host.h"

namespace xq {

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
    if (counts_) {
        (*counts_)[&stream].milliseconds += now_in_milliseconds() - start;
        (*counts_)[&stream].rows += state.head ? 1 : 0;
    }
    if (state.has_ended)
        check_children_ended(stream);
}

std::unique_ptr<Cursor> Merge::open(const StreamSlice& slice) const {
    std::vector<Argument> arguments = parameter_arguments(slice.sql, fits_);
    for (std::size_t index = 0; index < arguments.size(); ++index) {
        if (const auto* host = std::get_if<CellRef>(&slice.sql.inputs[index]))
            arguments[index] = row(*host->stream)[host->cell];
    }
    return slice.statement->open(arguments);
}

void Merge::open(const Stream& stream, State& state) {
    if (stream.slices.size() == 1) {
        state.cursor = open(stream.slices[0]);
    } else {
        std::vector<std::unique_ptr<Cursor>> cursors;
        cursors.reserve(stream.slices.size());
        for (const StreamSlice& slice : stream.slices)
            cursors.push_back(open(slice));
        state.cursor = join_slices(stream, std::move(cursors));
    }
    if (counts_)
        ++(*counts_)[&stream].runs;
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
