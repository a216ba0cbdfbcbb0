#include "exec/sealed/question.h"

#include <limits>

#include "eval/function_items.h"
#include "exec/execution.h"
#include "exec/strategy.h"
#include "syntax/walk.h"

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

// Not once the view has been built, or its questions have cost as much as building it would.
bool is_worth_asking(Execution& caller, const Question& question) {
    if (caller.has_built(question.view) || caller.questions.asked[&question].has_failed)
        return false;
    QuestionRuns::Costs& costs = caller.questions.costs[&question.view];
    if (costs.spent < least_worth_an_estimate)
        return true;
    if (!costs.of_building)
        costs.of_building = cost_of_building(caller.query, question.view);
    return costs.spent < *costs.of_building;
}

std::optional<Sequence> ask_as_owner(Execution& caller, const Question& question, QuestionRuns::Asked& asked,
                                     std::span<Sequence> values) {
    if (!asked.run) {
        CompiledQuery* query = question.compiled(caller.query);
        if (!query)
            return std::nullopt;
        asked.run = caller.run_apart(*query);
        asked.function = evaluate_main(*asked.run);
    }
    Sequence answer = call_function(asked.function.front().function(), values, *asked.run);
    double cost = std::exchange(asked.run->cost, 0) + cost_of_a_run +
                  static_cast<double>(std::exchange(asked.run->rows_read, 0)) * cost_of_building_a_row;
    if (question.answer != Question::Answer::summary) {
        const Node document = answer.front().node();
        cost += document.tree().size() * cost_of_copying_a_node;
        answer = {};
        select_axis(document, Axis::child, {}, answer);
    }
    caller.questions.costs[&question.view].spent += cost;
    caller.cost += cost;
    if (question.answer == Question::Answer::one_element && answer.size() > 1)
        return std::nullopt;
    return answer;
}

// Nothing if the view must be built after all. An error is not passed on, since nothing says that it comes
// from a row that the view shows. If it does, the caller will meet it again in the whole view.
std::optional<Sequence> ask(Execution& caller, const Question& question, std::span<Sequence> values) {
    QuestionRuns::Asked& asked = caller.questions.asked[&question];
    std::optional<Sequence> answer;
    caller.query.database.run_as(question.view, [&] {
        try {
            answer = ask_as_owner(caller, question, asked, values);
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

// Nothing if one raises an error, or cannot pass: a QName is compared by the caller's prefixes.
std::optional<std::vector<Sequence>> compute_values(std::span<Expr* const> exprs, Frame& frame,
                                                    const Focus& focus) {
    const auto is_name = [](const Item& item) {
        return primitive_type(item.atomic().type()) == AtomicType::qname;
    };
    std::vector<Sequence> values;
    try {
        for (const Expr* expr : exprs) {
            const Sequence& value = values.emplace_back(evaluate(*expr, frame, focus));
            if (value.size() > budget::list_length.amount || std::any_of(value.begin(), value.end(), is_name))
                return std::nullopt;
        }
    } catch (const Error&) {
        frame.context.forget_prolog_failure();
        return std::nullopt;
    }
    return values;
}

bool builds_a_view(CompiledQuery& query) {
    const std::vector<Body*> bodies = reachable_bodies(query.module);
    return std::ranges::any_of(query.links.views, [&](const auto& view) {
        return std::ranges::count(bodies, &query.module.globals[view.second->slot].value) > 0;
    });
}

}  // namespace

Sequence Question::evaluate(const Expr& expr, Frame& frame, const Focus& focus) const {
    Execution& execution = Execution::of(frame);
    if (is_worth_asking(execution, *this)) {
        std::optional<std::vector<Sequence>> arguments =
            compute_values(std::span(expr.operands).first(values), frame, focus);
        if (std::optional<Sequence> items = arguments ? ask(execution, *this, *arguments) : std::nullopt)
            return std::move(*items);
    }
    if (expr.operands.size() > values + 1) {
        try {
            return xq::evaluate(expr[values], frame, focus);
        } catch (const Error&) {
            frame.context.forget_prolog_failure();
        }
    }
    return xq::evaluate(*expr.operands.back(), frame, focus);
}

CompiledQuery* Question::compiled(CompiledQuery& caller) const {
    if (!compiled_) {
        QueryRequest request = {.text = text_,
                                .strategy = caller.request.strategy,
                                .chain = caller.request.chain,
                                .opened = &view};
        auto query = std::make_unique<CompiledQuery>(std::move(request), Variables{}, caller.database);
        compiled_ = builds_a_view(*query) ? nullptr : std::move(query);
    }
    return compiled_->get();
}

}  // namespace xq
