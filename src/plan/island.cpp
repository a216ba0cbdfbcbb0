#include "plan/island.h"

#include "plan/planner.h"
#include "plan/strategy.h"
#include "syntax/walk.h"

namespace xq {
namespace {

class IslandItems final : public Iterator {
public:
    IslandItems(const Island& island, Frame& frame, const Focus& focus)
        : island_(island), execution_(Execution::of(frame)) {
        Island::Choice choice = island.choose_plan(frame, focus);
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
        constexpr std::size_t most_items = 20'000;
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

Island::Island(const Expr& source, Body& body, Use use, bool runs_once)
    : source(source),
      body(body),
      use(use),
      runs_once(runs_once),
      is_constant(!has_free_locals(source) && !reads_focus(source) && !may_construct(source)) {}

std::unique_ptr<Iterator> Island::iterate(const Expr& /*expr*/, Frame& frame, const Focus& focus) const {
    const auto& remembered = Execution::of(frame).remembered;
    if (const auto known = remembered.find(this); known != remembered.end())
        return xq::iterate(known->second);
    return std::make_unique<IslandItems>(*this, frame, focus);
}

Island::Choice Island::choose_plan(Frame& frame, const Focus& focus) const {
    CompiledQuery& query = Execution::of(frame).query;
    const auto fitter = [&](const Parameter& parameter) {
        return fit(parameter, frame, focus, query.database);
    };
    for (const Plan& plan : plans_) {
        Choice choice = {&plan, {}};
        const auto keeps_form = [&](const Parameter& parameter) {
            return choice.fits.emplace_back(fitter(parameter)).form == parameter.form;
        };
        if (std::all_of(plan.parameters.begin(), plan.parameters.end(), keeps_form))
            return choice;
    }
    return add_plan(query, fitter);
}

const Plan& Island::preview(Execution& execution) const {
    const auto fitter = [&](const Parameter& parameter) {
        if (has_free_locals(*parameter.expr) || reads_focus(*parameter.expr))
            return guess_fit(parameter, execution.query.database);
        Frame frame(execution, body);
        return fit(parameter, frame, {}, execution.query.database);
    };
    return plans_.empty() ? *add_plan(execution.query, fitter).plan : plans_.front();
}

Island::Choice Island::add_plan(CompiledQuery& query, const Translator::Fitter& fitter) const {
    // Until it is whole, no other run of this island may find it.
    std::list<Plan> added;
    Plan& plan = added.emplace_back(query.database);
    Choice choice = {&plan, {}};
    plan_island(query, *this, plan, [&](const Parameter& parameter) {
        choice.fits.resize(plan.parameters.size());
        return choice.fits.emplace_back(fitter(parameter));
    });
    choose_statements(query, plan, choice.fits, runs_once);
    plans_.splice(plans_.end(), added);
    return choice;
}

}  // namespace xq
