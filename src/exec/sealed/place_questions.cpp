#include "exec/sealed/place_questions.h"

#include "catalog/scans.h"
#include "eval/traits.h"
#include "exec/sealed/question.h"
#include "exec/sealed/question_writer.h"
#include "rewrite/focus.h"
#include "rewrite/node_needs.h"
#include "syntax/walk.h"

namespace xq {
namespace {

using Answer = Question::Answer;

// What an item must satisfy to add anything to the query's result. All of it passes the barrier.
struct Demand {
    Variable* item = nullptr;
    std::vector<Expr*> conditions;
};

bool has_positional_predicate(const Expr& expr) {
    return std::any_of(expr.operands.begin() + 1, expr.operands.end(),
                       [](const Expr* predicate) { return is_positional(*predicate); });
}

bool is_plain_for(const Expr& clause) {
    return clause.kind == ExprKind::for_clause && clause.variables.size() == 1 &&
           !clause.as<ForOptions>().allowing_empty;
}

class QuestionPlacer {
public:
    QuestionPlacer(Module& module, const OpenViews& views)
        : module_(module), views_(views), needs_(module_) {}

    void run() {
        const std::vector<Body*> bodies = reachable_bodies(module_);
        for (const Body* body : bodies) {
            for_each_expr(*body->expr, [&](const Expr& expr) {
                if (const auto* sealed = operator_of<SealedView>(expr))
                    ++mentions_[&sealed->view];
            });
        }
        for (Body* body : bodies) {
            body_ = body;
            visit(body->expr);
        }
    }

private:
    bool is_open_to_questions(const Expr& path) const { return views_.contains(sealed_origin(path)); }

    Expr* copy(const Expr& expr, Renaming renaming = {}) const {
        return copy_expr(module_, *body_, expr, renaming);
    }
    Demand new_demand(const Expr& place) const { return {&ExprBuilder(module_, place).variable(*body_), {}}; }

    void visit(Expr*& expr) {
        check_stack();
        if (is_open_to_questions(*expr)) {
            visit_predicates(*expr);
            return narrow(expr, new_demand(*expr));
        }
        if (is_summary_call(*expr) && ask_for_summary(expr))
            return;
        if (expr->kind == ExprKind::flwor)
            return visit_flwor(*expr);
        if (expr->kind == ExprKind::some && is_open_to_questions((*expr)[0])) {
            visit(expr->operands[1]);
            visit_predicates(*expr->operands[0]);
            Demand demand = new_demand(*expr);
            require(demand, *copy((*expr)[1], {{expr->variables[0], demand.item}}), {});
            return narrow(expr->operands[0], std::move(demand));
        }
        for (Expr*& operand : expr->operands)
            visit(operand);
    }

    // Before their path, which may copy them.
    void visit_predicates(Expr& path) {
        for (Expr* link = &path; !link->operands.empty(); link = link->operands[0]) {
            for (Expr*& predicate : std::span(link->operands).subspan(1))
                visit(predicate);
        }
    }

    void visit_flwor(Expr& flwor) {
        for (std::size_t index = flwor.operands.size(); index-- > 0;) {
            Expr& clause = *flwor.operands[index];
            if (!is_plain_for(clause) || !is_open_to_questions(clause[0])) {
                visit(flwor.operands[index]);
                continue;
            }
            QuestionWriter::VariableSet later;
            for (const Expr* other : std::span(flwor.operands).subspan(index))
                later.insert(other->variables.begin(), other->variables.end());
            visit_predicates(*clause.operands[0]);
            narrow(clause.operands[0], demand_of_clause(flwor, index, later));
        }
    }

    // From the where clauses, up to a clause that counts or groups the tuples.
    Demand demand_of_clause(const Expr& flwor, std::size_t index, const QuestionWriter::VariableSet& later) {
        check_stack();
        const Variable* item = flwor[index].variables[0];
        Demand demand = new_demand(flwor[index]);
        for (std::size_t next = index + 1; next + 1 < flwor.operands.size(); ++next) {
            const Expr& clause = flwor[next];
            if (clause.kind == ExprKind::count_clause || clause.kind == ExprKind::group_clause)
                break;
            if (clause.kind == ExprKind::where_clause)
                require(demand, *copy(clause[0], {{item, demand.item}}), later);
            else if (is_plain_for(clause) && is_use_of(path_origin(clause[0]), *item))
                require_some(demand, copy(clause[0], {{item, demand.item}}),
                             demand_of_clause(flwor, next, later), later);
        }
        return demand;
    }

    void require(Demand& demand, Expr& condition, const QuestionWriter::VariableSet& later) const {
        check_stack();
        if (condition.kind == ExprKind::logical_and) {
            for (Expr* part : condition.operands)
                require(demand, *part, later);
        } else if (QuestionWriter(module_, later).passes(condition, *demand.item)) {
            demand.conditions.push_back(&condition);
        }
    }

    // An item is of use only if one of the nodes below it is.
    void require_some(Demand& demand, Expr* below, const Demand& of_those,
                      const QuestionWriter::VariableSet& later) const {
        const ExprBuilder build(module_, *below);
        Expr* test = nullptr;
        for (Expr* condition : of_those.conditions)
            test = test ? build.make(ExprKind::logical_and, {test, condition}) : condition;
        Expr* some = test ? build.make(ExprKind::some, {below, test}) : below;
        if (test)
            some->variables = {of_those.item};
        if (test || below->operands.size() > 1)
            require(demand, *some, later);
    }

    // Puts a question in the place of the longest start of the path that can be one.
    void narrow(Expr*& path, Demand demand) {
        check_stack();
        if (path->operands.empty() || ask(path, needs_.of(*path), demand))
            return;
        // Items that are left out would not be counted.
        if (has_positional_predicate(*path))
            demand.conditions.clear();
        for (const Expr* predicate : std::span(path->operands).subspan(1)) {
            if (is_positional(*predicate))
                break;
            require(demand, *with_context_item(module_, copy(*predicate), *demand.item), {});
        }
        if (path->kind == ExprKind::filter)
            return narrow(path->operands[0], std::move(demand));
        if (ask_before_predicates(path, demand))
            return;
        const ExprBuilder build(module_, *path);
        Demand of_input = new_demand(*path);
        require_some(of_input, build.make(ExprKind::step, {build.use(*of_input.item)}, path->detail), demand,
                     {});
        narrow(path->operands[0], std::move(of_input));
    }

    // I/step[P]  =  (I/step)[P], unless P counts and I is several nodes.
    bool ask_before_predicates(Expr*& step, const Demand& demand) {
        if (step->operands.size() == 1 || needs_.of((*step)[0]) == Need::originals ||
            (has_positional_predicate(*step) && !is_only_root(views_, (*step)[0])))
            return false;
        Expr* nodes = ExprBuilder(module_, *step).make(ExprKind::step, {step->operands[0]}, step->detail);
        if (!ask(nodes, needs_.of(*step), demand))
            return false;
        for (Expr* predicate : std::span(step->operands).subspan(1))
            nodes = ExprBuilder(module_, *predicate).make(ExprKind::filter, {nodes, predicate});
        step = nodes;
        return true;
    }

    bool ask(Expr*& path, Need need, const Demand& demand) {
        if (need > Need::ordered || !gives_inner_elements(*path) || steps_from_nested_nodes(views_, *path))
            return false;
        Answer answer = Answer::elements;
        if (need == Need::ordered && may_give_nested_nodes(views_, *path)) {
            // That is worth a try only for the path's first condition.
            if ((demand.conditions.empty() && path->operands.size() == 1) || !is_bare_sealed_path((*path)[0]))
                return false;
            answer = Answer::one_element;
        }
        const StoredQuery& view = *sealed_origin(*path);
        if (demand.conditions.empty())
            return put_question(path, view, answer, path, nullptr);
        const ExprBuilder build(module_, *path);
        std::vector<Expr*> clauses = {build.for_clause(*demand.item, copy(*path))};
        for (Expr* condition : demand.conditions)
            clauses.push_back(build.where_clause(condition));
        return put_question(path, view, answer, build.flwor(std::move(clauses), build.use(*demand.item)),
                            path);
    }

    bool ask_for_summary(Expr*& call) {
        const Expr& items = (*call)[0];
        const bool is_loop = items.kind == ExprKind::flwor && is_plain_for(items[0]);
        const Expr& path = is_loop ? items[0][0] : items;
        return is_open_to_questions(path) && !steps_from_nested_nodes(views_, path) &&
               put_question(call, *sealed_origin(path), Answer::summary, call, nullptr);
    }

    bool put_question(Expr*& place, const StoredQuery& view, Answer answer, Expr* asked,
                      Expr* without_conditions) {
        QuestionWriter writer(module_);
        QuestionWriter::Text text = writer.question(*asked);
        // Several large parts may cost more than the whole.
        if (!text || (!writer.has_condition && answer != Answer::summary && mentions_.at(&view) > 1))
            return false;
        const ExprBuilder build(module_, *place);
        std::vector<Expr*> operands;
        operands.reserve(writer.values.size() + 2);
        for (const auto& [value, is_truth] : writer.values)
            operands.push_back(build.call(is_truth ? "boolean" : "data", {copy(*value)}));
        operands.push_back(asked);
        if (without_conditions)
            operands.push_back(without_conditions);
        place =
            build.planned(std::make_shared<Question>(view, std::move(*text), writer.values.size(), answer),
                          std::move(operands));
        return true;
    }

    Module& module_;
    const OpenViews& views_;
    NodeNeeds needs_;
    std::map<const StoredQuery*, std::size_t> mentions_;
    Body* body_ = nullptr;
};

}  // namespace

void place_questions(Module& module, const OpenViews& views) {
    inline_sealed_paths(module);
    QuestionPlacer(module, views).run();
}

}  // namespace xq
