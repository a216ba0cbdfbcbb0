// FLWOR expressions, and the clauses that handle one tuple at a time.
#include <algorithm>
#include <vector>

#include "eval/clauses.h"
#include "eval/shortcuts/joins.h"
#include "eval/types.h"

namespace xq {
namespace {

// For a let or where clause: whether the tuple goes on.
bool apply_clause(const Expr& clause, Frame& frame, const Focus& focus) {
    if (clause.kind == ExprKind::where_clause)
        return evaluate_condition(clause[0], frame, focus);
    if (const auto count = counts_matches(clause) ? count_matches(clause[0], frame, focus) : std::nullopt)
        frame[*clause.variables[0]] = Sequence::range(1, static_cast<std::int64_t>(*count));
    else
        bind_variable(*clause.variables[0], evaluate(clause[0], frame, focus), frame);
    return true;
}

class SingleTuple final : public TupleStream {
public:
    bool next() override { return !std::exchange(given_, true); }

private:
    bool given_ = false;
};

class ForStream final : public ClauseStream {
public:
    ForStream(const Setting& setting, const Join* join, const Expr** settled)
        : ClauseStream(setting), join_(join), settled_(settled) {}

private:
    bool advance() override {
        std::optional<Item> item = domain_.next();
        while (!item) {
            if (!input_.next())
                return false;
            domain_ = Candidates(ItemSource(clause_[0], frame_, focus_), join_, frame_, focus_);
            if (join_)
                *settled_ = domain_.settled();
            item = domain_.next();
            if (clause_.as<ForOptions>().allowing_empty)
                break;
        }
        bind_variable(*clause_.variables[0], std::move(item), frame_);
        if (clause_.variables.size() > 1)
            frame_[*clause_.variables[1]] = Atomic::integer(static_cast<std::int64_t>(domain_.position()));
        return true;
    }

    const Join* join_;
    const Expr** settled_;  // where it tells the where clause what the join has done
    Candidates domain_;
};

class WhereStream final : public ClauseStream {
public:
    WhereStream(const Setting& setting, std::span<const Expr* const> settled)
        : ClauseStream(setting), settled_(settled) {}

private:
    bool advance() override {
        while (input_.next()) {
            if (evaluate_unsettled(clause_[0], settled_, frame_, focus_))
                return true;
        }
        return false;
    }

    std::span<const Expr* const> settled_;
};

class LetStream final : public ClauseStream {
public:
    using ClauseStream::ClauseStream;

private:
    bool advance() override { return input_.next() && apply_clause(clause_, frame_, focus_); }
};

class CountStream final : public ClauseStream {
public:
    using ClauseStream::ClauseStream;

private:
    bool advance() override {
        if (!input_.next())
            return false;
        frame_[*clause_.variables[0]] = Atomic::integer(++count_);
        return true;
    }

    std::int64_t count_ = 0;
};

class Pipeline final : public TupleStream {
public:
    Pipeline(std::span<Expr* const> clauses, Frame& frame, const Focus& focus) : focus_(focus) {
        streams_.reserve(clauses.size());
        for (std::size_t index = 0; index < clauses.size(); ++index) {
            streams_.push_back(open({*clauses[index], *last_, frame, focus_}, clauses, index));
            last_ = streams_.back().get();
        }
    }
    Pipeline(const Pipeline&) = delete;
    Pipeline& operator=(const Pipeline&) = delete;
    // Inner streams close before the outer ones that they were opened for.
    ~Pipeline() override {
        while (!streams_.empty())
            streams_.pop_back();
    }

    bool next() override { return last_->next(); }

private:
    // The clause may be shared with a FLWOR that goes on in another way.
    static const Join* join_at(std::span<Expr* const> clauses, std::size_t index) {
        const Join* join = join_of(*clauses[index]);
        const std::span<Expr* const> later = clauses.subspan(index + 1);
        return join && later.size() >= join->clauses.size() &&
                       std::equal(join->clauses.begin(), join->clauses.end(), later.begin())
                   ? join
                   : nullptr;
    }

    std::unique_ptr<TupleStream> open(const ClauseStream::Setting& setting, std::span<Expr* const> clauses,
                                      std::size_t index) {
        switch (setting.clause.kind) {
        case ExprKind::for_clause:
            if (const Join* join = join_at(clauses, index)) {
                settled_.resize(clauses.size());
                return std::make_unique<ForStream>(setting, join, &settled_[index]);
            }
            return std::make_unique<ForStream>(setting, nullptr, nullptr);
        case ExprKind::where_clause:
            return std::make_unique<WhereStream>(setting, settled_);
        case ExprKind::window_clause:
            return open_window_clause(setting);
        case ExprKind::group_clause:
            return open_group_clause(setting);
        case ExprKind::order_clause:
            return open_order_clause(setting, clauses.first(index));
        case ExprKind::count_clause:
            return std::make_unique<CountStream>(setting);
        default:
            return std::make_unique<LetStream>(setting);
        }
    }

    Focus focus_;
    SingleTuple start_;
    TupleStream* last_ = &start_;
    std::vector<const Expr*> settled_;  // for each clause, if any is a join
    std::vector<std::unique_ptr<TupleStream>> streams_;
};

std::span<Expr* const> clauses_of(const Expr& flwor) {
    return std::span(flwor.operands).first(flwor.operands.size() - 1);
}

class FlworIterator final : public ExprIterator {
public:
    FlworIterator(const Expr& expr, Frame& frame, const Focus& focus)
        : ExprIterator(expr, frame, focus), tuples_(clauses_of(expr), frame, focus) {}

private:
    std::optional<Item> advance() override {
        for (;;) {
            std::optional<Item> item = result_.next();
            if (item || !tuples_.next())
                return item;
            result_ = ItemSource(*expr_.operands.back(), frame_, focus_);
        }
    }

    Pipeline tuples_;
    ItemSource result_;
};

}  // namespace

void bind_variable(const Variable& variable, Sequence value, Frame& frame) {
    if (variable.type)
        located(variable.location, [&] {
            require_match(value, *variable.type, {Role::Kind::variable, &variable.name});
        });
    frame[variable] = std::move(value);
}

std::unique_ptr<TupleStream> open_tuples(std::span<Expr* const> clauses, Frame& frame, const Focus& focus) {
    return std::make_unique<Pipeline>(clauses, frame, focus);
}

std::optional<std::span<Expr* const>> run_leading_clauses(const Expr& flwor, Frame& frame,
                                                          const Focus& focus) {
    std::span<Expr* const> clauses = clauses_of(flwor);
    for (; !clauses.empty(); clauses = clauses.subspan(1)) {
        const Expr& clause = *clauses.front();
        if (clause.kind != ExprKind::let_clause && clause.kind != ExprKind::where_clause)
            break;
        if (!apply_clause(clause, frame, focus))
            return std::nullopt;
    }
    return clauses;
}

Sequence evaluate_flwor(const Expr& expr, Frame& frame, const Focus& focus) {
    const std::optional<std::span<Expr* const>> clauses = run_leading_clauses(expr, frame, focus);
    Sequence result;
    if (!clauses)
        return result;
    for (Pipeline tuples(*clauses, frame, focus); tuples.next();)
        result.append(evaluate(*expr.operands.back(), frame, focus));
    return result;
}

std::unique_ptr<Iterator> iterate_flwor(const Expr& expr, Frame& frame, const Focus& focus) {
    return std::make_unique<FlworIterator>(expr, frame, focus);
}

}  // namespace xq
