// Predicates, and what an expression reads of its focus, which decides how they can be applied.
#pragma once

#include <cstddef>
#include <optional>

#include "eval/kinds.h"

namespace xq {

// Whether its value is surely no number, so that as a predicate it is a condition and not a position.
bool is_never_numeric(const Expr& expr);

struct FocusUse {
    bool item = false;
    bool position = false;
    bool size = false;
    bool has_planned = false;  // an Operator may read more than its operands show
};

FocusUse focus_use(const Expr& expr);

// The items of an expression, as the focus of another: whole if that one needs their number.
ItemSource open_focus_items(const Expr& input, bool needs_size, Frame& frame, const Focus& focus);

class Predicate {
public:
    explicit Predicate(const Expr& expr) : expr_(&expr), use_(focus_use(expr)) {}

    bool needs_size() const { return use_.size; }
    // Whether it has one value for all the items of a sequence, as [1], [$n] and [last()] do.
    bool is_constant() const { return !use_.item && !use_.position && !use_.has_planned; }
    // Whether an item's verdict may depend on where it stands.
    bool is_positional() const;
    std::optional<std::size_t> literal_position() const;

    bool accepts(Frame& frame, const Focus& focus) const;
    Sequence filter(const Sequence& items, Frame& frame) const;

    // What a constant predicate keeps: `count` items from `offset`.
    struct Slice {
        std::size_t offset = 0;
        std::size_t count = 0;
    };
    Slice constant_slice(Frame& frame, const Focus& first) const;

private:
    const Expr* expr_;
    FocusUse use_;
};

}  // namespace xq
