// The execution whose streams are merged from the database's statements.
#pragma once

#include "exec/merge.h"

namespace xq {

class Run final : public Execution {
public:
    using Execution::Execution;
    ~Run() override { sources.end_looking_ahead(); }  // whose streams write to `counts`

    std::unique_ptr<Streams> activate(const Plan& plan, std::vector<Fit> fits) override {
        for (const SpoolPlan* spool : plan.spools)
            fill(*spool, fits);
        return std::make_unique<Merge>(*this, plan, std::move(fits), counts ? &*counts : nullptr);
    }

    std::optional<Counts> counts;  // kept only on request

private:
    std::unique_ptr<Execution> start_separate(CompiledQuery& view) override {
        return std::make_unique<Run>(view, false);
    }
};

}  // namespace xq
