// What find_shortcuts notes on an expression, for the evaluator to use.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "eval/dependence.h"

namespace xq {

// A loop over a domain, of whose conditions one compares a key of the item with a value from outside:
//
//     for $t in D where key($t) = probe      some $t in D satisfies key($t) = probe
//     D[key(.) = probe]                      D = probe
//
// The last form has only the conjunct, and D in the place of the key.
struct Join {
    struct Side {
        std::vector<const Expr*> lets;  // the clauses between for and where that it needs
        const Expr* expr = nullptr;
    };

    const Expr* conjunct = nullptr;          // the comparison
    Comparison comparison = Comparison::eq;  // with the key on the left
    Side key;
    Side probe;
    Inputs key_inputs;                       // besides the item
    std::vector<const Variable*> variables;  // the item's and its position's; none where it is the focus
    // The key may take any time, so it is computed only for items that the plain loop has computed it for.
    bool needs_plain_pass = false;

    std::vector<const Expr*> clauses;  // of a for clause: those that follow it, through the where
    std::size_t conditions = 0;        // of a step: how many predicates come before one that counts positions
};

struct Shortcut {
    std::optional<Inputs> hoisted;  // the value is kept for as long as these stay the same
    std::optional<Join> join;
    // Of count() and of a let clause whose variable is only counted: the operand gives one item for each
    // match of a join, so their number will do.
    bool counts_matches = false;
};

inline bool is_hoisted(const Expr& expr) {
    return expr.note.shortcut && expr.note.shortcut->hoisted;
}

inline bool counts_matches(const Expr& expr) {
    return expr.note.shortcut && expr.note.shortcut->counts_matches;
}

inline const Join* join_of(const Expr& expr) {
    return expr.note.shortcut && expr.note.shortcut->join ? &*expr.note.shortcut->join : nullptr;
}

}  // namespace xq
