// Every answer here errs on one side: a pattern may let a needless tuple through, but never drops a needed
// one.
#include "rewrite/search/source_demand.h"

#include <functional>
#include <unordered_set>

#include "analysis/source_places.h"
#include "analysis/uses.h"
#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {
namespace {

using Pattern = SearchPattern;

std::optional<Search::Test> test_of(Comparison op, bool is_mirrored) {
    if (op == Comparison::eq || op == Comparison::ne)
        return op == Comparison::eq ? std::optional(Search::Test::equal) : std::nullopt;
    const bool is_greater = op == Comparison::gt || op == Comparison::ge;
    return is_greater != is_mirrored ? Search::Test::at_least : Search::Test::at_most;
}

std::optional<Search::Test> test_of(const Expr& call) {
    using enum Search::Test;
    if (call.operands.size() != 2 || is_partial_application(call))
        return std::nullopt;
    for (const auto& [name, test] :
         {std::pair("contains", contains), std::pair("starts-with", starts_with),
          std::pair("ends-with", ends_with), std::pair("contains-token", has_token)}) {
        if (calls(call, {name}))
            return test;
    }
    return std::nullopt;
}

// What was done to the text of the nodes that are compared.
struct Conversions {
    // False unless the expression is one more, of its first operand.
    bool add(const Expr& expr) {
        if (calls(expr, {"string-join"}) && !is_partial_application(expr) && !is_numeric)
            return joins = is_string = true;
        const auto* target = expr.kind == ExprKind::cast ? &expr.as<CastTarget>() : nullptr;
        const std::optional<AtomicType> type = target ? target->type : std::nullopt;
        const bool makes_number = calls(expr, {"number"}) || (type && xq::is_numeric(*type));
        const bool folds = calls(expr, {"upper-case", "lower-case"});
        const bool makes_string = folds || calls(expr, {"string"});
        if (expr.operands.size() != 1 || (is_string && makes_number))
            return false;
        is_numeric |= makes_number;
        is_folded |= folds;
        is_string |= makes_string;
        return makes_number || makes_string || calls(expr, {"data"}) || type == AtomicType::string ||
               type == AtomicType::untyped_atomic;
    }

    bool is_numeric = false;
    bool is_string = false;  // even where there is no node
    bool is_folded = false;
    bool joins = false;  // so there must not be several nodes
};

class DemandFinder {
public:
    DemandFinder(Module& module, Body& body, const BaseView& view, BudgetLog& budgets)
        : module_(module),
          body_(body),
          view_(view),
          budgets_(budgets),
          steps_(budgets, budget::search_steps) {}

    Demand find(std::span<Expr* const> clauses) {
        const Variable& row = *clauses[0]->variables[0];
        bound_[&row].places = {{{"", &view_.tree.tuple()}}};
        for (const Expr* clause : clauses) {
            for_each_expr(*clause, [&](const Expr& part) {
                inner_.insert(part.variables.begin(), part.variables.end());
            });
        }
        Pattern pattern = of_flwor(clauses.subspan(1));
        return {std::move(pattern), std::move(operands_)};
    }

private:
    struct Bound {
        TuplePlaces places;
        const Expr* let_value = nullptr;  // if it has the same meaning wherever the variable stands
        bool is_independent = false;      // of the tuple
    };

    template <class Action>
    auto in_focus(TuplePlaces places, const Action& action) {
        std::optional<TuplePlaces> outer = std::exchange(focus_, one_at_a_time(std::move(places)));
        auto result = action();
        focus_ = std::move(outer);
        return result;
    }

    bool take_step() {
        check_stack();
        return steps_.spend();
    }

    TuplePlaces places_of(const Expr& expr) {
        if (!take_step())
            return std::nullopt;
        switch (expr.kind) {
        case ExprKind::variable: {
            const auto known = bound_.find(&variable_of(expr));
            return known == bound_.end() ? TuplePlaces() : known->second.places;
        }
        case ExprKind::context_item:
            return focus_.value_or(std::nullopt);
        case ExprKind::step: {
            const Step& step = expr.as<Step>();
            if (step.axis == Axis::child && is_descendant_shorthand(expr[0]))
                return places_after(places_of(expr[0][0]), Axis::descendant, step.test, budgets_);
            return places_after(places_of(expr[0]), step.axis, step.test, budgets_);
        }
        case ExprKind::path:
        case ExprKind::simple_map:
            return places_of_path(expr);
        case ExprKind::sequence:
        case ExprKind::node_union: {
            std::vector<TuplePlace> all;
            for (const Expr* part : expr.operands) {
                const TuplePlaces places = places_of(*part);
                if (!places)
                    return std::nullopt;
                all.insert(all.end(), places->begin(), places->end());
            }
            return all;
        }
        default:
            return expr.kind == ExprKind::filter || passes_items_on(expr) ? places_of(expr[0]) : std::nullopt;
        }
    }

    TuplePlaces places_of_path(const Expr& path) {
        TuplePlaces places = in_focus(places_of(path[0]), [&] { return places_of(path[1]); });
        for (TuplePlace& place : places ? *places : std::span<TuplePlace>())
            place.may_be_many = true;
        return places;
    }

    static bool passes_items_on(const Expr& expr) {
        const bool is_conversion =
            expr.kind == ExprKind::coerce && expr.as<SequenceType>().kind != ItemKind::atomic;
        return is_conversion || calls(expr, Builtin::picks_items) || expr.kind == ExprKind::treat ||
               expr.kind == ExprKind::node_intersect || expr.kind == ExprKind::node_except ||
               (calls(expr, {"data"}) && expr.operands.size() == 1);
    }

    // For the expression to give any item.
    Pattern of_items(const Expr& expr) {
        if (!take_step())
            return {};
        std::vector<Pattern> parts;
        switch (expr.kind) {
        case ExprKind::variable: {
            const auto known = bound_.find(&variable_of(expr));
            return known != bound_.end() && known->second.let_value ? of_items(*known->second.let_value)
                                                                    : Pattern();
        }
        case ExprKind::step:
        case ExprKind::filter:
            parts.push_back(of_items(expr[0]));
            for (const Expr* predicate : std::span(expr.operands).subspan(1))
                parts.push_back(in_focus(places_of(expr), [&] { return of_truth(*predicate); }));
            return Pattern::all(std::move(parts));
        case ExprKind::path:
        case ExprKind::simple_map:
            return Pattern::all(
                {of_items(expr[0]), in_focus(places_of(expr[0]), [&] { return of_items(expr[1]); })});
        case ExprKind::sequence:
        case ExprKind::node_union:
            for (const Expr* part : expr.operands)
                parts.push_back(of_items(*part));
            return Pattern::any(std::move(parts));
        case ExprKind::conditional:
            return Pattern::any({Pattern::all({of_truth(expr[0]), of_items(expr[1])}), of_items(expr[2])});
        case ExprKind::flwor:
            return of_flwor(expr.operands);
        default:
            return passes_items_on(expr) ? of_items(expr[0]) : Pattern();
        }
    }

    // For the expression to be true, or as a predicate, to accept an item.
    Pattern of_truth(const Expr& expr) {
        if (!take_step())
            return {};
        switch (expr.kind) {
        case ExprKind::logical_and:
            return Pattern::all({of_truth(expr[0]), of_truth(expr[1])});
        case ExprKind::logical_or:
            return Pattern::any({of_truth(expr[0]), of_truth(expr[1])});
        case ExprKind::general_compare:
        case ExprKind::value_compare:
            return Pattern::all({of_test(expr[0], test_of(expr.as<Comparison>(), false), expr[1]),
                                 of_test(expr[1], test_of(expr.as<Comparison>(), true), expr[0])});
        case ExprKind::call:
            if (calls(expr, {"exists", "boolean"}))
                return calls(expr, {"exists"}) ? of_items(expr[0]) : of_truth(expr[0]);
            if (calls(expr, {"not"}) && calls(expr[0], {"empty"}))
                return of_items(expr[0][0]);
            if (const std::optional<Search::Test> test = test_of(expr))
                return of_test(expr[0], test, expr[1]);
            return of_items(expr);
        default:
            return of_items(expr);
        }
    }

    Pattern of_test(const Expr& compared, std::optional<Search::Test> test, const Expr& value) {
        Conversions subject;
        const Expr* nodes = &compared;
        while (subject.add(*nodes))
            nodes = nodes->operands[0];
        const bool is_range = test == Search::Test::at_least || test == Search::Test::at_most;
        const bool takes_string = test && test != Search::Test::equal && !is_range;
        const bool may_lack_node = subject.is_string || takes_string;
        // A view's repeated element is composed into a loop.
        if (nodes == &compared && nodes->kind == ExprKind::flwor && !takes_string && take_step())
            return of_flwor(nodes->operands,
                            [&](const Expr& result) { return of_test(result, test, value); });

        // And one that it may lack, or may make in several ways, into a condition or a list.
        if (nodes == &compared && !takes_string && !places_of(compared)) {
            const auto of_part = [&](const Expr* part) { return of_test(*part, test, value); };
            if (compared.kind == ExprKind::conditional)
                return Pattern::any({Pattern::all({of_truth(compared[0]), of_part(compared.operands[1])}),
                                     of_part(compared.operands[2])});
            if (compared.kind == ExprKind::sequence && !is_independent(compared)) {
                std::vector<Pattern> parts(compared.operands.size());
                std::ranges::transform(compared.operands, parts.begin(), of_part);
                return Pattern::any(std::move(parts));
            }
        }
        Pattern of_nodes = may_lack_node ? Pattern() : of_items(*nodes);
        const TuplePlaces places = places_of(*nodes);
        const auto is_searchable = [&](const TuplePlace& place) {
            const bool is_alone = !place.may_be_many && places->size() == 1;
            return can_search(place, subject, *test) && (is_alone || !subject.joins);
        };
        // Only a string makes no node less than the value.
        const bool is_bounded = !may_lack_node || test != Search::Test::at_most;
        if (!test || !places || !is_bounded || !is_independent(value) ||
            !module_.prolog_of(compared).default_collation.empty() ||
            !std::ranges::all_of(*places, is_searchable))
            return of_nodes;

        operands_.push_back(values_of(value));
        std::vector<Pattern> tests;
        for (const TuplePlace& place : *places) {
            const Column* column = is_input(place) ? place.node->column : nullptr;
            tests.push_back({.kind = Search::Kind::test,
                             .test = {place.path, column, *test, operands_.size() - 1, subject.is_numeric,
                                      may_lack_node}});
        }
        return Pattern::all({of_nodes, Pattern::any(std::move(tests))});
    }

    static bool is_input(const TuplePlace& place) {
        return place.node->column && place.node->column->sql_name != record_column;
    }

    bool can_search(const TuplePlace& place, const Conversions& subject, Search::Test test) const {
        if (is_input(place))
            return test == Search::Test::equal && !subject.is_folded;
        return std::ranges::any_of(view_.table.source->fields, [&](const SearchField& field) {
            return field.matches(place.path) && (field.ignores_case || !subject.is_folded);
        });
    }

    Pattern of_flwor(std::span<Expr* const> operands) {
        return of_flwor(operands, [&](const Expr& result) { return of_items(result); });
    }

    Pattern of_flwor(std::span<Expr* const> operands, const std::function<Pattern(const Expr&)>& of_result) {
        const std::span<Expr* const> clauses =
            operands.first(count_per_tuple(operands.first(operands.size() - 1)));
        const std::size_t outer_count = independent_.size();
        for (Expr* clause : clauses)
            bind(*clause);
        std::vector<Pattern> parts;
        for (const Expr* clause : clauses) {
            if (clause->kind == ExprKind::where_clause)
                parts.push_back(of_truth((*clause)[0]));
            else if (clause->kind == ExprKind::for_clause && !clause->as<ForOptions>().allowing_empty)
                parts.push_back(of_items((*clause)[0]));
        }
        if (clauses.size() + 1 == operands.size())
            parts.push_back(of_result(*operands.back()));
        independent_.resize(outer_count);
        return Pattern::all(std::move(parts));
    }

    void bind(Expr& clause) {
        if (clause.kind == ExprKind::where_clause) {
            for (Expr* condition : conjuncts_of(*clause.operands[0])) {
                if (is_independent(*condition))
                    independent_.push_back(ExprBuilder(module_, *condition).where_clause(condition));
            }
        }
        if (clause.variables.empty())
            return;
        const bool stands_alone = is_independent(clause[0]);
        for (const Variable* variable : clause.variables)
            bound_[variable].is_independent = stands_alone;
        Bound& first = bound_[clause.variables[0]];
        first.places =
            clause.kind == ExprKind::for_clause ? one_at_a_time(places_of(clause[0])) : places_of(clause[0]);
        if (clause.kind == ExprKind::let_clause && !reads_focus(clause[0]))
            first.let_value = clause.operands[0];
        if (stands_alone)
            independent_.push_back(&clause);
    }

    // The variables from after the loop over the tuples that the expression uses and does not bind.
    std::vector<const Variable*> inner_uses(const Expr& expr) const {
        std::unordered_set<const Variable*> own;
        std::vector<const Variable*> uses;
        for_each_expr(expr, [&](const Expr& part) {
            own.insert(part.variables.begin(), part.variables.end());
            if (part.kind == ExprKind::variable && inner_.contains(&variable_of(part)) &&
                !own.contains(&variable_of(part)))
                uses.push_back(&variable_of(part));
        });
        return uses;
    }

    bool is_independent(const Expr& expr) {
        return !(focus_ && reads_focus(expr)) &&
               std::ranges::all_of(inner_uses(expr),
                                   [&](const Variable* used) { return bound_[used].is_independent; });
    }

    // All that the expression may give, over the later loops that it depends on.
    Expr* values_of(const Expr& value) {
        const ExprBuilder build(module_, value);
        Expr* values = build.call("data", {module_.add_expr(value)});
        if (!inner_uses(value).empty())
            values = build.flwor(independent_, values);
        steps_.spend(count_exprs(*values));
        Renaming renaming;
        return copy_expr(module_, body_, *values, renaming);
    }

    Module& module_;
    Body& body_;
    const BaseView& view_;
    BudgetLog& budgets_;
    Allowance steps_;
    std::unordered_set<const Variable*> inner_;
    std::unordered_map<const Variable*, Bound> bound_;
    std::vector<Expr*> independent_;    // the clauses in scope that do not depend on the tuple
    std::optional<TuplePlaces> focus_;  // none while it is the FLWOR's own
    std::vector<Expr*> operands_;
};

}  // namespace

Demand demand_of(Module& module, Body& body, const BaseView& view, std::span<Expr* const> clauses,
                 BudgetLog& budgets) {
    return DemandFinder(module, body, view, budgets).find(clauses);
}

std::vector<Expr*> conjuncts_of(Expr& condition) {
    std::vector<Expr*> conjuncts;
    for (std::vector<Expr*> waiting = {&condition}; !waiting.empty();) {
        Expr* next = waiting.back();
        waiting.pop_back();
        if (next->kind == ExprKind::logical_and)
            waiting.insert(waiting.end(), next->operands.rbegin(), next->operands.rend());
        else
            conjuncts.push_back(next);
    }
    return conjuncts;
}

std::size_t count_per_tuple(std::span<Expr* const> clauses) {
    const auto looks_at_others = [](const Expr* clause) {
        return clause->kind == ExprKind::count_clause || clause->kind == ExprKind::group_clause ||
               clause->kind == ExprKind::window_clause;
    };
    return std::ranges::find_if(clauses, looks_at_others) - clauses.begin();
}

}  // namespace xq
