// An island is an expression over tables whose other inputs are all known when the evaluator gets to it.
// It is planned then, for the forms that those inputs have.
#pragma once

#include <list>

#include "plan/execution.h"

namespace xq {

// Its operand is the expression as it was.
class Island final : public Operator {
public:
    struct Choice {
        const Plan* plan;
        std::vector<Fit> fits;
    };

    Island(const Expr& source, Body& body, Use use, bool runs_once);

    std::unique_ptr<Iterator> iterate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return is_held ? Reads::operands : Reads::anything; }

    Choice choose_plan(Frame& frame, const Focus& focus) const;
    // Without running anything: inputs that are not known before the query runs are guessed.
    const Plan& preview(Execution& execution) const;
    const std::list<Plan>& plans() const { return plans_; }

    const Expr& source;
    Body& body;  // that it lies in
    const Use use;
    const bool runs_once;    // in a run of the query
    const bool is_constant;  // it gives the same items whenever it runs
    bool is_held = false;    // it is the constant domain of a join, whose shortcut keeps its items

private:
    Choice add_plan(CompiledQuery& query, const Translator::Fitter& fitter) const;

    mutable std::list<Plan> plans_;
};

}  // namespace xq
