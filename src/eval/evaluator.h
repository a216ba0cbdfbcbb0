// The reference evaluator, which defines what a query means.
//
// The planner relies on these promises:
//  - iterate() is lazy for flwor, sequence, conditional, range, simple_map and filter (unless their right
//    operand calls last()), calls of declared functions and coerce (where the type
//    allows many items), and planned. Other kinds are computed whole.
//  - A for clause pulls one item from its domain's iterator, and all the work for that tuple is done before
//    it pulls the next. Nothing reads ahead, except across order by and group by, and in a window clause.
//  - An operand is evaluated at most once for each evaluation of its parent, except one with its own focus, a
//    quantifier's condition, and what follows a for or window clause.
//  - A shortcut (eval/shortcuts.h) may evaluate an operand more or less often than that, or earlier, but only
//    if each Operator in it tells what it reads.
//  - The tree is never changed and holds no state of a run. Variables are read only through
//    ExprKind::variable nodes (order by also saves and restores those that the clauses before it bind). Any
//    operand that is an expression may be of any kind, a constructor's attributes and content included.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "eval/builtin.h"
#include "eval/context.h"
#include "syntax/ast.h"

namespace xq {

// An Error that leaves these has the Location of the innermost expression that failed.
Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus);
bool evaluate_condition(const Expr& expr, Frame& frame, const Focus& focus);  // its effective boolean value
// The iterator keeps a copy of the Focus. The frame and the focus's item must outlive it. Some of the work
// for the first item, such as a conditional's condition, may be done at once.
std::unique_ptr<Iterator> iterate(const Expr& expr, Frame& frame, const Focus& focus);

std::unique_ptr<Iterator> iterate(Sequence items);

// The whole query, in a frame of its own.
Sequence evaluate_main(DynamicContext& context);

// What an ExprKind::planned does. Override at least one: each has a default through the other.
class Operator {
public:
    // What its value depends on. Only an operator that tells can take part in a shortcut.
    enum class Reads : std::uint8_t {
        operands,  // their values alone: throughout a run, the same ones give the same nodes
        row,       // also the current row of a stream, which it does not move
        anything,
    };

    virtual ~Operator() = default;
    virtual Reads reads() const { return Reads::anything; }
    virtual Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const;
    virtual std::unique_ptr<Iterator> iterate(const Expr& expr, Frame& frame, const Focus& focus) const;
};

class TupleStream {
public:
    virtual ~TupleStream() = default;
    // Binds the frame's variables to the next tuple. Once it has given false, it is not called again.
    virtual bool next() = 0;
};

// The tuples of a run of FLWOR clauses; no clauses give one tuple. Nothing is evaluated before next().
// The span's storage must outlive the stream, like the frame and the focus's item.
std::unique_ptr<TupleStream> open_tuples(std::span<Expr* const> clauses, Frame& frame, const Focus& focus);

// Whether the expression reads the focus that it is given; and whether it reads its size, last().
// A planned expression counts as reading what its operands read.
bool reads_focus(const Expr& expr);
bool reads_context_size(const Expr& expr);

}  // namespace xq
