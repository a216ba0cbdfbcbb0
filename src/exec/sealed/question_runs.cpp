#include "exec/sealed/question_runs.h"

#include <limits>

#include "eval/function_items.h"
#include "exec/execution.h"
#include "exec/sealed/question.h"
#include "exec/strategy.h"

namespace xq {
namespace {

// In the planner's units.
constexpr double cost_of_building_a_row = 0.4;
constexpr double cost_of_copying_a_node = 0.1;
constexpr double least_worth_an_estimate = 300;

double cost_of_building(CompiledQuery& caller, const StoredQuery& view) {
    CompiledQuery& own = caller.separate(view);
    if (!own.links.collections.empty() || !own.links.stored_documents.empty())
        return std::numeric_limits<double>::infinity();
    double cost = 0;
    own.database.run_as(view, [&] {
        for (BaseView& table : own.views) {
            const Estimate estimate = own.database.estimate(own.plan_document(table, {}).text, {});
            cost += estimate.cost + estimate.rows * cost_of_building_a_row;
        }
        for (const auto& [call, inner] : own.links.sealed_views)
            cost += cost_of_building(own, *inner);
    });
    return cost;
}

}  // namespace

QuestionRuns::QuestionRuns(Execution& caller) : caller_(caller) {}

QuestionRuns::~QuestionRuns() = default;

bool QuestionRuns::is_worth_asking(const Question& question) {
    if (caller_.has_built(question.view) || asked_[&question].has_failed)
        return false;
    Costs& costs = costs_[&question.view];
    if (costs.spent < least_worth_an_estimate)
        return true;
    if (!costs.of_building)
        costs.of_building = cost_of_building(caller_.query, question.view);
    return costs.spent < *costs.of_building;
}

// An error is not passed on, since nothing says that it comes from a row that the view shows. If it does, the
// caller will meet it again in the whole view.
std::optional<Sequence> QuestionRuns::ask(const Question& question, std::span<Sequence> values) {
    Asked& asked = asked_[&question];
    std::optional<Sequence> answer;
    caller_.query.database.run_as(question.view, [&] {
        try {
            answer = ask_as_owner(question, asked, values);
        } catch (const Error&) {
            answer.reset();
        }
    });
    if (!answer) {
        asked.function = {};
        asked.run.reset();
        asked.has_failed = true;
    }
    return answer;
}

std::optional<Sequence> QuestionRuns::ask_as_owner(const Question& question, Asked& asked,
                                                   std::span<Sequence> values) {
    if (!asked.run) {
        CompiledQuery* query = question.compiled(caller_.query);
        if (!query)
            return std::nullopt;
        asked.run = caller_.run_apart(*query);
        asked.function = evaluate_main(*asked.run);
    }
    Sequence answer = call_function(asked.function.front().function(), values, *asked.run);
    double cost = std::exchange(asked.run->cost, 0) + cost_of_a_run;
    if (question.answer != Question::Answer::summary) {
        const Node document = answer.front().node();
        cost += document.tree().size() * cost_of_copying_a_node;
        answer = {};
        select_axis(document, Axis::child, {}, answer);
    }
    costs_[&question.view].spent += cost;
    caller_.cost += cost;
    if (question.answer == Question::Answer::one_element && answer.size() > 1)
        return std::nullopt;
    return answer;
}

}  // namespace xq
