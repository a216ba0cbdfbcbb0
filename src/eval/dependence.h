// What the value of an expression depends on.
#pragma once

#include <unordered_map>
#include <vector>

#include "eval/evaluator.h"

namespace xq {

// What an expression reads of its frame and its focus.
struct Inputs {
    std::vector<const Variable*> variables;  // the local ones that are bound outside it
    bool root = false;                       // of the context item, by a leading "/"
    bool item = false;
    bool position = false;  // or size

    void add(const Expr& expr);
    bool reads_focus() const { return root || item || position; }
};

// What the expression itself reads of the focus, apart from its operands.
Inputs own_focus_inputs(const Expr& expr);

// Tells what else expressions read. Making nodes counts as reading anything, since they are new each time.
class Purity {
public:
    Operator::Reads own_reads(const Expr& expr);  // apart from its operands
    Operator::Reads reads(const Expr& expr);

private:
    bool is_pure(const FunctionDeclaration& function);

    std::unordered_map<const FunctionDeclaration*, bool> pure_functions_;
};

}  // namespace xq
