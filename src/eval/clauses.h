// FLWOR clauses, as a chain of tuple streams.
#pragma once

#include <memory>
#include <span>

#include "eval/kinds.h"

namespace xq {

// A clause reads the tuples of those before it, and binds its own variables in the same frame.
class ClauseStream : public TupleStream {
public:
    struct Setting {
        const Expr& clause;
        TupleStream& input;
        Frame& frame;
        const Focus& focus;
    };

    explicit ClauseStream(const Setting& setting)
        : clause_(setting.clause), input_(setting.input), frame_(setting.frame), focus_(setting.focus) {}

    bool next() final {
        check_stack();
        return located(clause_.location, [&] { return advance(); });
    }

protected:
    virtual bool advance() = 0;

    const Expr& clause_;
    TupleStream& input_;
    Frame& frame_;
    const Focus& focus_;
};

std::unique_ptr<TupleStream> open_window_clause(const ClauseStream::Setting& setting);
std::unique_ptr<TupleStream> open_group_clause(const ClauseStream::Setting& setting);
std::unique_ptr<TupleStream> open_order_clause(const ClauseStream::Setting& setting,
                                               std::span<Expr* const> earlier_clauses);

// Runs the let and where clauses that start a FLWOR, which need no stream.
// Gives the clauses that remain, or nothing if a condition failed.
std::optional<std::span<Expr* const>> run_leading_clauses(const Expr& flwor, Frame& frame,
                                                          const Focus& focus);

}  // namespace xq
