#include "eval/shortcuts/join_shapes.h"

#include "eval/predicates.h"
#include "syntax/walk.h"

namespace xq {
namespace {

void add_conjuncts(const Expr& condition, std::vector<const Expr*>& conjuncts) {
    check_stack();
    if (condition.kind != ExprKind::logical_and)
        return conjuncts.push_back(&condition);
    add_conjuncts(condition[0], conjuncts);
    add_conjuncts(condition[1], conjuncts);
}

bool has_input(const Inputs& inputs, const Variable* variable) {
    return std::find(inputs.variables.begin(), inputs.variables.end(), variable) != inputs.variables.end();
}

template <class Variables>
bool has_any_input(const Inputs& inputs, const Variables& variables) {
    return std::any_of(variables.begin(), variables.end(),
                       [&](const Variable* variable) { return has_input(inputs, variable); });
}

// Whether its time is bounded by the size of its inputs, so that it does no harm to compute it in vain.
bool is_bounded(const Join::Side& side) {
    const auto is_unbounded = [](const Expr* expr) {
        return any_expr(*expr, [](const Expr& part) {
            return part.kind == ExprKind::range ||
                   (part.kind == ExprKind::call && part.as<Callee>().declared);
        });
    };
    return !is_unbounded(side.expr) && std::none_of(side.lets.begin(), side.lets.end(), is_unbounded);
}

// Takes a loop's conditions in the order in which it evaluates them.
class JoinCollector {
public:
    JoinCollector(Join loop, Purity& purity) : loop_(std::move(loop)), purity_(purity) {}

    void add_clause(const Expr& clause) {
        loop_.clauses.push_back(&clause);
        if (clause.kind == ExprKind::where_clause)
            add_condition(clause[0]);
        else if (clause.kind == ExprKind::for_clause)
            is_guarded_ = true;
    }

    void add_condition(const Expr& condition) {
        std::vector<const Expr*> conjuncts;
        add_conjuncts(condition, conjuncts);
        for (const Expr* conjunct : conjuncts) {
            const bool compares =
                conjunct->kind == ExprKind::general_compare || conjunct->kind == ExprKind::value_compare;
            if (compares && conjunct->as<Comparison>() != Comparison::ne && !add_join(*conjunct, 0))
                add_join(*conjunct, 1);
            is_guarded_ = true;
        }
    }

    std::vector<Join> joins;

private:
    bool add_join(const Expr& conjunct, std::size_t key_operand) {
        const std::optional<Join::Side> key = side(conjunct[key_operand], Operator::Reads::operands);
        const std::optional<Join::Side> probe = side(conjunct[1 - key_operand], Operator::Reads::row);
        if (!key || !probe || (is_guarded_ && !(is_bounded(*key) && is_bounded(*probe))))
            return false;
        Inputs key_inputs = inputs_of(*key);
        if (!reads_item(key_inputs) || reads_item(inputs_of(*probe)))
            return false;
        if (loop_.variables.empty())
            key_inputs.root = key_inputs.item = key_inputs.position = false;
        for (const Variable* variable : loop_.variables)
            std::erase(key_inputs.variables, variable);

        Join& join = joins.emplace_back(loop_);
        join.conjunct = &conjunct;
        join.comparison =
            key_operand == 0 ? conjunct.as<Comparison>() : mirrored_comparison(conjunct.as<Comparison>());
        join.key = *key;
        join.probe = *probe;
        join.key_inputs = std::move(key_inputs);
        join.needs_plain_pass = !is_bounded(*key);
        return true;
    }

    bool reads_item(const Inputs& inputs) const {
        return loop_.variables.empty() ? inputs.reads_focus() : has_any_input(inputs, loop_.variables);
    }

    // Nothing if it needs the variable of a later for clause, or reads more than it may.
    std::optional<Join::Side> side(const Expr& expr, Operator::Reads most) const {
        if (purity_.reads(expr) > most)
            return std::nullopt;
        Join::Side side = {{}, &expr};
        Inputs inputs;
        inputs.add(expr);
        for (auto clause = loop_.clauses.rbegin(); clause != loop_.clauses.rend(); ++clause) {
            if (!has_any_input(inputs, (*clause)->variables))
                continue;
            if ((*clause)->kind != ExprKind::let_clause || purity_.reads(**clause) > most)
                return std::nullopt;
            side.lets.insert(side.lets.begin(), *clause);
            inputs.add(**clause);
        }
        return side;
    }

    Join loop_;
    Purity& purity_;
    bool is_guarded_ = false;  // some items may not get as far as the next condition
};

// Positions are counted for each origin, which the nodes still tell only if it is their parent.
std::vector<Join> joins_of_step(const Expr& step, Purity& purity) {
    const auto predicates = std::span(step.operands).subspan(1);
    const auto positional = std::find_if(predicates.begin(), predicates.end(), [](const Expr* predicate) {
        return Predicate(*predicate).is_positional();
    });
    if (positional != predicates.end() && step.as<Step>().axis != Axis::child)
        return {};
    const auto conditions = static_cast<std::size_t>(positional - predicates.begin());
    JoinCollector collector({.conditions = conditions}, purity);
    for (const Expr* predicate : predicates.first(conditions))
        collector.add_condition(*predicate);
    return std::move(collector.joins);
}

}  // namespace

Inputs inputs_of(const Join::Side& side) {
    Inputs inputs;
    inputs.add(*side.expr);
    for (const Expr* let : side.lets)
        inputs.add(*let);
    for (const Expr* let : side.lets)
        std::erase(inputs.variables, let->variables[0]);
    return inputs;
}

std::vector<Join> joins_of_clause(const Expr& flwor, std::size_t for_clause, Purity& purity) {
    constexpr std::size_t most_clauses = 32;  // bounds the time that a very long FLWOR takes here
    const Expr& clause = flwor[for_clause];
    if (clause.as<ForOptions>().allowing_empty)
        return {};
    JoinCollector collector({.variables = {clause.variables.begin(), clause.variables.end()}}, purity);
    const std::size_t end = std::min(flwor.operands.size() - 1, for_clause + most_clauses);
    for (std::size_t index = for_clause + 1; index < end; ++index) {
        const ExprKind kind = flwor[index].kind;
        if (kind != ExprKind::for_clause && kind != ExprKind::let_clause && kind != ExprKind::where_clause)
            break;
        collector.add_clause(flwor[index]);
    }
    return std::move(collector.joins);
}

std::vector<Join> joins_of_loop(const Expr& expr, Purity& purity) {
    if (expr.kind == ExprKind::step)
        return joins_of_step(expr, purity);
    JoinCollector collector({.variables = {expr.variables.begin(), expr.variables.end()}}, purity);
    collector.add_condition(expr[1]);
    return std::move(collector.joins);
}

}  // namespace xq
