// What a run keeps for its shortcuts, and the hoisted expressions that use it.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "eval/kinds.h"
#include "eval/shortcuts/shortcut.h"

namespace xq {

class JoinIndex;

// Holding the values keeps others from taking their addresses, by which they are compared.
class InputValues {
public:
    // Takes those at hand, and tells whether they are the ones that it had.
    bool renew(const Inputs& inputs, Frame& frame, const Focus& focus);

private:
    std::vector<Sequence> values_;
};

// A recursion may renew a memo while it is being filled. It is filled only within one generation.
struct ValueMemo {
    InputValues inputs;
    std::size_t generation = 0;
    std::optional<Sequence> value;
};

struct JoinMemo {
    Sequence domain;
    InputValues key_inputs;
    std::size_t generation = 0;
    // Within the generation:
    std::size_t uses = 0;
    bool had_plain_pass = false;
    std::shared_ptr<JoinIndex> index;  // stays null if a key fails

    // Of a step: what it selects from these origins, before its predicates.
    Sequence origins;
    Sequence selected;
};

class Memos {
public:
    // The references last as long as the run.
    ValueMemo& of(const Inputs& hoisted) { return values_[&hoisted]; }
    JoinMemo& of(const Join& join) { return joins_[&join]; }

private:
    std::unordered_map<const Inputs*, ValueMemo> values_;
    std::unordered_map<const Join*, JoinMemo> joins_;
};

Evaluation evaluate_hoisted;
// Of a lazy expression, which stays lazy until it has been read to its end.
ItemSource open_hoisted(const Expr& expr, Frame& frame, const Focus& focus);

}  // namespace xq
