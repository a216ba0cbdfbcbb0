// The expressions through which the evaluator reads streams. The tagger knows them too, and reads directly.
#pragma once

#include <list>

#include "analysis/content.h"
#include "analysis/uses.h"
#include "catalog/scans.h"
#include "translate/plan/plan.h"

namespace xq {

// Evaluates its operand for each row of a stream.
struct EachRow final : Operator {
    explicit EachRow(const Stream& stream) : stream(stream) {}
    std::unique_ptr<Iterator> iterate(const Expr& expr, Frame& frame, const Focus& focus) const override;

    const Stream& stream;
};

// The current row's tuple element, or a column's element or text node in it.
struct RowNode final : OperatorOfKnownContent {
    Content content() const override;
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::row; }

    const Stream* stream = nullptr;
    RowLayout layout;
    const Column* column = nullptr;
    bool is_text_node = false;
};

// A stored node of the current row, rebuilt with all that is inside it.
struct StoredNode final : OperatorOfKnownContent {
    Content content() const override;
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::row; }

    CollectionView* view = nullptr;
    StoredPaths paths;
    CellRef row;                     // NULL where there is no such node
    std::optional<CellRef> path_id;  // says which of several paths
    bool is_text_node = false;
    bool with_identity = false;
};

// An atomic value of the current row.
struct RowValue final : OperatorOfKnownContent {
    Content content() const override { return {.kinds = Content::atomics}; }
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::row; }

    CellRef cell;
    const SqlType* sql_type = nullptr;
    AtomicType type = AtomicType::untyped_atomic;
    bool from_column = false;
    bool is_absent_when_empty = false;  // it stands for a text node
    std::string origin;                 // for messages
};

// An expression over tables whose other inputs are all known when the evaluator gets to it. It is planned
// then, for the forms that those inputs have. Its operand is the expression as it was.
struct Island final : Operator {
    Island(const Expr& original, Body& body, Use use, bool runs_once);
    std::unique_ptr<Iterator> iterate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return is_held ? Reads::operands : Reads::anything; }

    const Expr& original;
    Body& body;  // that it lies in
    const Use use;
    const bool runs_once;    // in a run of the query
    const bool is_constant;  // it gives the same items whenever it runs
    bool is_held = false;    // it is the constant domain of a join, whose shortcut keeps its items
    mutable std::list<Plan> plans;
    mutable std::list<Plan> careful_plans;
};

// What these operators ask of the run that evaluates them.
class StreamContext : public DocumentContext {
public:
    using DocumentContext::DocumentContext;

    static StreamContext& of(Frame& frame) { return static_cast<StreamContext&>(frame.context); }

    virtual std::unique_ptr<Iterator> run(const Island& island, Frame& frame, const Focus& focus) = 0;
    virtual std::unique_ptr<Iterator> for_each_row(const Stream& stream, const Expr& body, Frame& frame,
                                                   const Focus& focus) = 0;
    virtual Sequence read(const RowNode& node) = 0;
    virtual Sequence read(const StoredNode& node) = 0;
    virtual Sequence read(const RowValue& value) = 0;
};

}  // namespace xq
