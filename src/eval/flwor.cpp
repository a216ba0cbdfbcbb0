// FLWOR expressions, and the clauses that handle one tuple at a time.
#include <vector>

#include "eval/clauses.h"
#include "eval/types.h"

namespace xq {
namespace {

// For a let or where clause: whether the tuple goes on.
bool apply_clause(const Expr& clause, Frame& frame, const Focus& focus) {
    if (clause.kind == ExprKind::where_clause)
        return evaluate_condition(clause[0], frame, focus);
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
    using ClauseStream::ClauseStream;

private:
    bool advance() override {
        std::optional<Item> item = domain_.next();
        while (!item) {
            if (!input_.next())
                return false;
            domain_ = ItemSource(clause_[0], frame_, focus_);
            position_ = 0;
            item = domain_.next();
            if (clause_.as<ForOptions>().allowing_empty)
                break;
        }
        position_ += item ? 1 : 0;
        bind_variable(*clause_.variables[0], std::move(item), frame_);
        if (clause_.variables.size() > 1)
            frame_[*clause_.variables[1]] = Atomic::integer(position_);
        return true;
    }

    ItemSource domain_;
    std::int64_t position_ = 0;
};

class LetOrWhereStream final : public ClauseStream {
public:
    using ClauseStream::ClauseStream;

private:
    bool advance() override {
        while (input_.next()) {
            if (apply_clause(clause_, frame_, focus_))
                return true;
        }
        return false;
    }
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
            streams_.push_back(open({*clauses[index], *last_, frame, focus_}, clauses.first(index)));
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
    static std::unique_ptr<TupleStream> open(const ClauseStream::Setting& setting,
                                             std::span<Expr* const> earlier) {
        switch (setting.clause.kind) {
        case ExprKind::for_clause:
            return std::make_unique<ForStream>(setting);
        case ExprKind::window_clause:
            return open_window_clause(setting);
        case ExprKind::group_clause:
            return open_group_clause(setting);
        case ExprKind::order_clause:
            return open_order_clause(setting, earlier);
        case ExprKind::count_clause:
            return std::make_unique<CountStream>(setting);
        default:
            return std::make_unique<LetOrWhereStream>(setting);
        }
    }

    Focus focus_;
    SingleTuple start_;
    TupleStream* last_ = &start_;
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
