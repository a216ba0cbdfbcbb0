#include "eval/shortcuts/joins.h"

#include <algorithm>

#include "eval/paths.h"

namespace xq {
namespace {

// An index costs about as much as two plain passes.
constexpr std::size_t uses_before_indexing = 2;

bool suits_an_index(const Sequence& domain) {
    constexpr std::size_t fewest_items = 8;
    constexpr std::size_t longest_range = 1 << 20;  // it takes no memory until it is indexed
    return domain.size() >= fewest_items && domain.size() <= (domain.is_range() ? longest_range : UINT32_MAX);
}

// Work that the query has not asked for must not fail it. The plain loop meets the error if it is due.
template <class Work>
void attempt(Frame& frame, const Work& work) {
    const bool prolog_had_failed = frame.context.prolog_has_failed();
    try {
        work();
    } catch (const Error&) {
        if (!prolog_had_failed)
            frame.context.forget_prolog_failure();
    }
}

Sequence atoms_of(const Join& join, const Join::Side& side, Frame& frame, const Focus& focus) {
    for (const Expr* let : side.lets)
        bind_variable(*let->variables[0], evaluate((*let)[0], frame, focus), frame);
    if (join.conjunct->kind == ExprKind::value_compare)
        return evaluate_atomic(*side.expr, frame, focus, "operand of a value comparison");
    return atomize(evaluate(*side.expr, frame, focus));
}

Sequence keys_of(const Join& join, const Focus& member, Frame& frame, const Focus& focus) {
    if (join.variables.empty())
        return atoms_of(join, join.key, frame, member);
    bind_variable(*join.variables[0], *member.item, frame);
    if (join.variables.size() > 1)
        frame[*join.variables[1]] = integer_result(static_cast<std::int64_t>(member.position));
    return atoms_of(join, join.key, frame, focus);
}

JoinMemo& memo_for(const Join& join, const Sequence& domain, Frame& frame, const Focus& focus) {
    JoinMemo& memo = frame.context.memos().of(join);
    if (!memo.key_inputs.renew(join.key_inputs, frame, focus) || !memo.domain.is_copy_of(domain)) {
        memo.domain = domain;
        ++memo.generation;
        memo.uses = 0;
        memo.had_plain_pass = false;
        memo.index.reset();
    }
    return memo;
}

// Null until one is due. It gets the keys of each item from keys(const Focus&).
template <class Keys>
std::shared_ptr<JoinIndex> index_for(const Join& join, JoinMemo& memo, Frame& frame, const Keys& keys) {
    if (memo.uses > uses_before_indexing || (join.needs_plain_pass && !memo.had_plain_pass))
        return memo.index;
    if (memo.uses++ < uses_before_indexing)
        return nullptr;
    const std::size_t generation = memo.generation;
    const Sequence domain = memo.domain;
    std::shared_ptr<JoinIndex> finished;
    attempt(frame, [&] {
        auto index =
            std::make_shared<JoinIndex>(join.comparison, join.conjunct->kind == ExprKind::general_compare,
                                        frame.context.collation(join.conjunct->location));
        std::uint32_t position = 0;
        for (const Item& item : domain) {
            check_interrupts();
            const Sequence atoms = keys(Focus{&item, position + std::size_t{1}, domain.size()});
            if (atoms.is_range())  // which a comparison settles by its ends
                return;
            for (const Item& key : atoms)
                index->add(key.atomic(), position);
            ++position;
        }
        finished = std::move(index);
    });
    if (memo.generation == generation)
        memo.index = finished;
    return finished;
}

}  // namespace

void Candidates::narrow(const Join& join, Frame& frame, const Focus& focus) {
    if (!suits_an_index(domain_.held()))
        return;
    memo_ = &memo_for(join, domain_.held(), frame, focus);
    generation_ = memo_->generation;
    const std::shared_ptr<JoinIndex> index = index_for(
        join, *memo_, frame, [&](const Focus& member) { return keys_of(join, member, frame, focus); });
    if (!index)
        return;
    attempt(frame, [&] {
        const Sequence probes = atoms_of(join, join.probe, frame, focus);
        if (auto matches = probes.is_range() ? std::nullopt : index->find(probes)) {
            matches_ = std::move(*matches);
            settled_ = join.conjunct;
        }
    });
}

std::optional<Item> Candidates::next() {
    if (settled_) {
        check_interrupts();
        if (taken_ == matches_.size())
            return std::nullopt;
        position_ = matches_[taken_++] + std::size_t{1};
        return domain_.held()[position_ - 1];
    }
    std::optional<Item> item = domain_.next();
    if (item)
        ++position_;
    else if (memo_ && memo_->generation == generation_)
        memo_->had_plain_pass = true;
    return item;
}

bool evaluate_unsettled(const Expr& condition, std::span<const Expr* const> settled, Frame& frame,
                        const Focus& focus) {
    if (condition.kind != ExprKind::logical_and || is_hoisted(condition))
        return std::find(settled.begin(), settled.end(), &condition) != settled.end() ||
               evaluate_condition(condition, frame, focus);
    check_stack();
    return evaluate_unsettled(condition[0], settled, frame, focus) &&
           evaluate_unsettled(condition[1], settled, frame, focus);
}

std::optional<std::size_t> count_matches(const Expr& loop, Frame& frame, const Focus& focus) {
    const Expr& joined = loop.kind == ExprKind::flwor ? loop[0] : loop;
    const Join* join = join_of(joined);
    if (!join || !frame.context.memos().of(*join).index)
        return std::nullopt;
    std::optional<std::size_t> count;
    attempt(frame, [&] {
        const Sequence domain = joined.kind == ExprKind::step ? joined_step_domain(joined, frame, focus)
                                                              : ItemSource(joined[0], frame, focus).held();
        const std::shared_ptr<JoinIndex> index = memo_for(*join, domain, frame, focus).index;
        if (!index)
            return;
        if (const Sequence probes = atoms_of(*join, join->probe, frame, focus); !probes.is_range())
            count = index->count(probes);
    });
    return count;
}

std::optional<bool> look_up(const Join& join, const Sequence& list, const Sequence& probes, Frame& frame) {
    if (!suits_an_index(list) || list.is_range() || probes.is_range())
        return std::nullopt;
    const std::shared_ptr<JoinIndex> index =
        index_for(join, memo_for(join, list, frame, {}), frame,
                  [](const Focus& member) { return atomize(Sequence(*member.item)); });
    const auto matches = index ? index->find(atomize(probes)) : std::nullopt;
    return matches ? std::optional(!matches->empty()) : std::nullopt;
}

}  // namespace xq
