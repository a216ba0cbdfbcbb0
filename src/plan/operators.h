// The expressions through which the evaluator reads streams. The tagger knows them too, and reads directly.
#pragma once

#include "plan/execution.h"

namespace xq {

// Evaluates its operand for each row of a stream.
struct EachRow final : Operator {
    explicit EachRow(const Stream& stream) : stream(stream) {}
    std::unique_ptr<Iterator> iterate(const Expr& expr, Frame& frame, const Focus& focus) const override;

    const Stream& stream;
};

// The current row's tuple element, or a column's element or text node in it.
struct RowNode final : Operator {
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::row; }

    const Stream* stream = nullptr;
    RowLayout layout;
    const Column* column = nullptr;
    bool is_text_node = false;
};

// A stored node of the current row, rebuilt with all that is inside it.
struct StoredNode final : Operator {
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
struct RowValue final : Operator {
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::row; }

    CellRef cell;
    const SqlType* sql_type = nullptr;
    AtomicType type = AtomicType::untyped_atomic;
    bool from_column = false;
    bool is_absent_when_empty = false;  // it stands for a text node
    std::string source;                 // for messages
};

}  // namespace xq
