// Runs a loop as a join, once it has come to the same domain often enough for an index to pay.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "eval/shortcuts/join_index.h"
#include "eval/shortcuts/memos.h"

namespace xq {

// The items of a loop's domain: all of them, or just those that pass the conjunct of its join.
class Candidates {
public:
    Candidates() = default;
    Candidates(ItemSource domain, const Join* join, Frame& frame, const Focus& focus)
        : domain_(std::move(domain)) {
        if (join)
            narrow(*join, frame, focus);
    }

    std::optional<Item> next();
    std::size_t position() const { return position_; }  // of the last item in the domain, from 1
    ItemSource& domain() { return domain_; }
    const Expr* settled() const { return settled_; }  // the conjunct, if they all pass it

private:
    void narrow(const Join& join, Frame& frame, const Focus& focus);

    ItemSource domain_;
    std::size_t position_ = 0;
    const Expr* settled_ = nullptr;
    JoinIndex::Positions matches_;
    std::size_t taken_ = 0;
    JoinMemo* memo_ = nullptr;  // to be told when a plain pass ends
    std::size_t generation_ = 0;
};

// The condition's effective boolean value, given that the settled conjuncts hold.
bool evaluate_unsettled(const Expr& condition, std::span<const Expr* const> settled, Frame& frame,
                        const Focus& focus);

inline bool evaluate_unsettled(const Expr& condition, const Candidates& candidates, Frame& frame,
                               const Focus& focus) {
    const Expr* settled = candidates.settled();
    return settled ? evaluate_unsettled(condition, {&settled, 1}, frame, focus)
                   : evaluate_condition(condition, frame, focus);
}

// The number of items of a loop that gives one for each match, if its join has an index that can tell.
std::optional<std::size_t> count_matches(const Expr& loop, Frame& frame, const Focus& focus);

// Whether list = probes, if an index can tell.
std::optional<bool> look_up(const Join& join, const Sequence& list, const Sequence& probes, Frame& frame);

}  // namespace xq
