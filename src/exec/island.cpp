#include "exec/island.h"

#include "exec/strategy.h"
#include "syntax/walk.h"
#include "translate/plan/planner.h"

namespace xq {
namespace {

ChosenPlan add_plan(const Island& island, CompiledQuery& query, const Translator::Fitter& fitter,
                    bool is_careful) {
    // Until it is whole, no other run of this island may find it.
    std::list<Plan> added;
    Plan& plan = added.emplace_back(query.database, query.budgets);
    plan.is_careful = is_careful;
    ChosenPlan choice = {&plan, {}};
    plan_island(query.module, island, plan, [&](const Parameter& parameter) {
        choice.fits.resize(plan.parameters.size());
        return choice.fits.emplace_back(fitter(parameter));
    });
    choose_statements(query, plan, choice.fits, island.runs_once);
    std::list<Plan>& plans = is_careful ? island.careful_plans : island.plans;
    plans.splice(plans.end(), added);
    return choice;
}

ChosenPlan find_plan(const Island& island, Frame& frame, const Focus& focus, bool is_careful) {
    CompiledQuery& query = Execution::of(frame).query;
    const auto fitter = [&](const Parameter& parameter) {
        return fit(parameter, frame, focus, query.database, query.budgets);
    };
    for (const Plan& plan : is_careful ? island.careful_plans : island.plans) {
        ChosenPlan choice = {&plan, {}};
        const auto keeps_form = [&](const Parameter& parameter) {
            return choice.fits.emplace_back(fitter(parameter)).form == parameter.form;
        };
        if (std::all_of(plan.parameters.begin(), plan.parameters.end(), keeps_form))
            return choice;
    }
    return add_plan(island, query, fitter, is_careful);
}

// In a copy of the frame, since the island is in the middle of its own run.
void raise_any_error(const Island& island, Frame frame, const Focus& focus) {
    Execution& execution = Execution::of(frame);
    ChosenPlan choice = find_plan(island, frame, focus, true);
    const std::unique_ptr<Streams> streams = execution.activate(*choice.plan, std::move(choice.fits));
    const WithStreams current(execution, streams.get());
    for (const std::unique_ptr<Iterator> items = iterate(*choice.plan->expr, frame, focus); items->next();)
        check_interrupts();
}

class IslandItems final : public Iterator {
public:
    IslandItems(const Island& island, Frame& frame, const Focus& focus)
        : island_(island), execution_(Execution::of(frame)) {
        ChosenPlan choice = choose_plan(island, frame, focus);
        const Expr& expr = *choice.plan->expr;
        streams_ = start_streams(island, std::move(choice), frame, focus);
        const WithStreams current(execution_, streams_.get());
        items_ = iterate(expr, frame, focus);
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
        constexpr std::size_t most_items = 20'000;           // a few megabytes of tuples
        constexpr std::size_t most_nodes = 25 * most_items;  // in them, for tuples of a dozen columns
        if (seen_ && item && item->is_node())
            nodes_seen_ += item->node().tree().end(item->node().index()) - item->node().index();
        if (seen_ && (seen_->size() == most_items || nodes_seen_ > most_nodes))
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
    std::size_t nodes_seen_ = 0;
};

}  // namespace

std::unique_ptr<Iterator> Execution::run(const Island& island, Frame& frame, const Focus& focus) {
    if (const auto known = remembered.find(&island); known != remembered.end())
        return xq::iterate(known->second);
    return std::make_unique<IslandItems>(island, frame, focus);
}

ChosenPlan choose_plan(const Island& island, Frame& frame, const Focus& focus) {
    return find_plan(island, frame, focus, false);
}

std::unique_ptr<Streams> start_streams(const Island& island, ChosenPlan choice, Frame& frame,
                                       const Focus& focus) {
    std::unique_ptr<Streams> streams = Execution::of(frame).activate(*choice.plan, std::move(choice.fits));
    if (choice.plan->may_fail)
        streams->on_failure = [&island, &frame, focus] { raise_any_error(island, frame, focus); };
    return streams;
}

const Plan& preview_plan(const Island& island, Execution& execution) {
    const auto fitter = [&](const Parameter& parameter) {
        if (has_free_locals(*parameter.expr) || reads_focus(*parameter.expr))
            return guess_fit(parameter, execution.query.database);
        Frame frame(execution, island.body);
        return fit(parameter, frame, {}, execution.query.database, execution.query.budgets);
    };
    return island.plans.empty() ? *add_plan(island, execution.query, fitter, false).plan
                                : island.plans.front();
}

}  // namespace xq
