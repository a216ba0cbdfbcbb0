#include "exec/island.h"

#include "exec/strategy.h"
#include "syntax/walk.h"
#include "translate/plan/planner.h"

namespace xq {
namespace {

ChosenPlan add_plan(const Island& island, CompiledQuery& query, const Translator::Fitter& fitter) {
    // Until it is whole, no other run of this island may find it.
    std::list<Plan> added;
    Plan& plan = added.emplace_back(query.database, query.budgets);
    ChosenPlan choice = {&plan, {}};
    plan_island(query.module, island, plan, [&](const Parameter& parameter) {
        choice.fits.resize(plan.parameters.size());
        return choice.fits.emplace_back(fitter(parameter));
    });
    choose_statements(query, plan, choice.fits, island.runs_once);
    island.plans.splice(island.plans.end(), added);
    return choice;
}

class IslandItems final : public Iterator {
public:
    IslandItems(const Island& island, Frame& frame, const Focus& focus)
        : island_(island), execution_(Execution::of(frame)) {
        ChosenPlan choice = choose_plan(island, frame, focus);
        streams_ = execution_.activate(*choice.plan, std::move(choice.fits));
        const WithStreams current(execution_, streams_.get());
        items_ = iterate(*choice.plan->expr, frame, focus);
        if (island.is_constant && !island.runs_once)
            seen_.emplace();
    }

    std::optional<Item> next() override {
        const WithStreams current(execution_, streams_.get());
        std::optional<Item> item = items_->next();
        remember(item);
        return item;
    }

private:
    // Spares a loop from running the same statement again and again, unless there is too much to keep.
    void remember(const std::optional<Item>& item) {
        constexpr std::size_t most_items = 20'000;  // a few megabytes of tuples
        if (seen_ && seen_->size() == most_items)
            seen_.reset();
        if (seen_ && item)
            seen_->push_back(*item);
        else if (seen_)
            execution_.remembered[&island_] = std::move(*seen_);
    }

    const Island& island_;
    Execution& execution_;
    std::unique_ptr<Streams> streams_;
    std::unique_ptr<Iterator> items_;
    std::optional<Sequence> seen_;
};

}  // namespace

std::unique_ptr<Iterator> Execution::run(const Island& island, Frame& frame, const Focus& focus) {
    if (const auto known = remembered.find(&island); known != remembered.end())
        return xq::iterate(known->second);
    return std::make_unique<IslandItems>(island, frame, focus);
}

ChosenPlan choose_plan(const Island& island, Frame& frame, const Focus& focus) {
    CompiledQuery& query = Execution::of(frame).query;
    const auto fitter = [&](const Parameter& parameter) {
        return fit(parameter, frame, focus, query.database, query.budgets);
    };
    for (const Plan& plan : island.plans) {
        ChosenPlan choice = {&plan, {}};
        const auto keeps_form = [&](const Parameter& parameter) {
            return choice.fits.emplace_back(fitter(parameter)).form == parameter.form;
        };
        if (std::all_of(plan.parameters.begin(), plan.parameters.end(), keeps_form))
            return choice;
    }
    return add_plan(island, query, fitter);
}

const Plan& preview_plan(const Island& island, Execution& execution) {
    const auto fitter = [&](const Parameter& parameter) {
        if (has_free_locals(*parameter.expr) || reads_focus(*parameter.expr))
            return guess_fit(parameter, execution.query.database);
        Frame frame(execution, island.body);
        return fit(parameter, frame, {}, execution.query.database, execution.query.budgets);
    };
    return island.plans.empty() ? *add_plan(island, execution.query, fitter).plan : island.plans.front();
}

}  // namespace xq
