// Local queries by path substitution. A "for" over a global path becomes a loop over the local nodes of each
// way, and the rest of its FLWOR is written out for each:
//
//     for $a in doc("guide")//address return $a/city
//     ->  for $r in doc("agency")/agency/restaurant return ($r/address/city, local:fields($r[not(*)], 3, 3))
#include <algorithm>

#include "eval/builtin.h"
#include "mediator/local_query.h"
#include "mediator/path_substitution.h"
#include "mediator/print/bodies.h"
#include "syntax/walk.h"

namespace xq::mediator {
namespace {

// Moving an expression is safe only where no variable hides another.
bool hides_variables(const Expr& expr, std::vector<QName>& in_scope) {
    check_stack();
    const std::size_t outer = in_scope.size();
    const bool is_clause = expr.kind >= ExprKind::for_clause && expr.kind <= ExprKind::count_clause;
    bool hides = false;
    for (const Variable* variable : expr.variables) {
        if (expr.kind == ExprKind::group_clause || expr.kind == ExprKind::catch_clause)
            break;
        hides |= std::find(in_scope.begin(), in_scope.end(), variable->name) != in_scope.end();
        in_scope.push_back(variable->name);
    }
    for (const Expr* operand : expr.operands)
        hides = hides || hides_variables(*operand, in_scope);
    if (!is_clause)
        in_scope.resize(outer);
    return hides;
}

bool gives_atomic_values(const Expr& expr, std::optional<AtomicType> type = {}) {
    const Builtin* builtin = expr.kind == ExprKind::call ? expr.as<Callee>().builtin : nullptr;
    if (!builtin || is_partial_application(expr))
        return !type && (expr.kind == ExprKind::cast || expr.kind == ExprKind::arithmetic);
    const SequenceType& result = builtin->signature().result;
    return result.kind == ItemKind::atomic && (!type || result.atomic == type);
}

// Whether a predicate keeps or drops a node wherever it stands.
bool is_condition(const Expr& predicate) {
    const ExprKind kind = predicate.kind;
    return (kind >= ExprKind::value_compare && kind <= ExprKind::logical_or) || kind == ExprKind::step ||
           kind == ExprKind::some || kind == ExprKind::every || kind == ExprKind::castable ||
           gives_atomic_values(predicate, AtomicType::boolean) ||
           gives_atomic_values(predicate, AtomicType::string);
}

}  // namespace

Code PathSubstitution::print_at(const Found* focus, const Expr& expr, Use use) {
    const Found* const outer = std::exchange(focus_, focus);
    Code code = print(expr, use);
    focus_ = outer;
    return code;
}

bool PathSubstitution::is_global(const Expr& expr) const {
    check_stack();
    switch (expr.kind) {
    case ExprKind::variable:
        return meanings_.contains(&variable_of(expr));
    case ExprKind::context_item:
        return focus_ != nullptr;
    case ExprKind::step:
        return is_global(expr[0]);
    case ExprKind::filter:
        return is_global(expr[0]) && is_condition(expr[1]);
    default:
        return query_.documents.contains(&expr);
    }
}

// As in a/b[1] or a/b[last()].
bool PathSubstitution::picks_by_position(const Expr& step) const {
    return step.kind == ExprKind::step && step.operands.size() > 1 && step.as<Step>().axis == Axis::child &&
           !is_descendant_shorthand(step[0]) && !reads_context_item(*step.operands.back());
}

std::optional<Code> PathSubstitution::substitute(const Expr& expr, Use use) {
    const auto* callee = std::get_if<Callee>(&expr.detail);
    if (focus_ && (expr.kind == ExprKind::context_position || expr.kind == ExprKind::context_size ||
                   (callee && callee->builtin && callee->builtin->reads_focus(callee->arity))))
        throw NeedsGlobalNodes();

    if (is_global(expr)) {
        if (!picks_by_position(expr)) {
            const Code code = each(expr, [&](const Found& found) { return finish(found, use); });
            return use == Use::truth ? code.any() : code;
        }
        const Then then = [&](const Found& found) { return finish(found, for_items(use)); };
        const auto conditions = std::span(expr.operands).subspan(1, expr.operands.size() - 2);
        return each(expr[0], [&](const Found& parent) {
            const Code nodes =
                along(parent, Axis::child, expr.as<Step>().test,
                      [&](const Found& found) { return passing(found, conditions, then); }, {});
            return filter(nodes.is_plain_path() ? Code(nodes.text(), Level::single) : nodes,
                          print_at(nullptr, *expr.operands.back(), Use::presence));
        });
    }
    switch (expr.kind) {
    case ExprKind::flwor: {
        const Code code = substitute_flwor(expr, 0, for_items(use));
        if (code.lacks_first_clause())
            throw NeedsGlobalNodes();
        const bool is_blocked = has_blocking(std::span(expr.operands).first(expr.operands.size() - 1));
        return is_blocked && !code.is_empty() ? code.seal() : code;
    }
    case ExprKind::some:
    case ExprKind::every: {
        if (!is_global(expr[0]))
            return std::nullopt;
        const bool is_some = expr.kind == ExprKind::some;
        const auto witness = [&] {
            const Code condition = print(expr[1], Use::truth);
            return only_if(is_some ? condition : negation(condition), Code::truth(true));
        };
        const Code any = substitute_for(expr, witness, false).any();
        return !is_some ? negation(any) : use == Use::truth ? any : call("boolean", {any});
    }
    case ExprKind::path:
    case ExprKind::simple_map:
        if (!is_global(expr[0]) ||
            (expr.kind == ExprKind::path && !is_constructor(expr[1]) && !gives_atomic_values(expr[1])))
            return std::nullopt;
        return each(expr[0], [&](const Found& found) { return print_at(&found, expr[1], for_items(use)); });
    default:
        return std::nullopt;
    }
}

Code PathSubstitution::finish(const Found& found, Use use) {
    const Instance& instance = found.instance;
    const Way& way = *instance.way;
    switch (use) {
    case Use::nodes:
        throw NeedsGlobalNodes();
    case Use::truth:
        return Code::truth(true);
    case Use::presence:
        return instance.anchor->code;
    case Use::value:
        if (found.is_text || way.is_attribute() || (way.holds_value() && way.node->children.empty()))
            return instance.value.as_untyped();
        return call("data", {navigator_.build(instance)});
    case Use::result:
    case Use::copy:
        break;
    }
    if (found.is_text)
        return {"text " + instance.value.as_content().enclosed()};
    const bool is_local = use == Use::result && shape_ == ResultShape::local && !way.is_attribute();
    return is_local ? navigator_.local_node(instance) : navigator_.build(instance);
}

Code PathSubstitution::substitute_flwor(const Expr& flwor, std::size_t index, Use use) {
    check_stack();
    const Expr& clause = flwor[index];
    if (index + 1 == flwor.operands.size())
        return print(clause, use);
    const auto rest = [&] { return substitute_flwor(flwor, index + 1, use); };
    const bool binds = clause.kind == ExprKind::for_clause || clause.kind == ExprKind::let_clause;
    if (!binds || !is_global(clause[0])) {
        Clause printed = print_clause(clause);
        return Code::loop(std::move(printed), rest());
    }
    if (clause.kind == ExprKind::for_clause) {
        if (clause.variables.size() > 1 || clause.as<ForOptions>().allowing_empty)
            throw NeedsGlobalNodes();
        const auto later = std::span(flwor.operands).subspan(index, flwor.operands.size() - index - 1);
        return substitute_for(clause, rest, has_blocking(later));
    }
    if (clause.variables[0]->type)
        throw NeedsGlobalNodes();
    meanings_[clause.variables[0]] = {nullptr, clause.operands[0], focus_};
    return rest();
}

// A later clause that looks at all the tuples needs them to come from one loop.
Code PathSubstitution::substitute_for(const Expr& clause, const std::function<Code()>& rest,
                                      bool is_blocked) {
    const Variable& variable = *clause.variables[0];
    if (variable.type)
        throw NeedsGlobalNodes();
    std::size_t count = 0;
    const Found* const focus = focus_;
    const auto then = [&](const Found& found) {
        if (++count > 1 && is_blocked)
            throw NeedsGlobalNodes();
        meanings_[&variable] = {&found};
        const Found* const inner = std::exchange(focus_, focus);
        Code code = rest();
        focus_ = inner;
        return code;
    };
    return each(clause[0], then, variable.name.uri().empty() ? variable.name.local() : "");
}

Code PathSubstitution::passing(const Found& found, std::span<Expr* const> predicates, const Then& then) {
    Code condition = Code::truth(true);
    for (const Expr* predicate : predicates) {
        if (!is_condition(*predicate))
            throw NeedsGlobalNodes();
        condition = both(condition, print_at(&found, *predicate, Use::truth));
    }
    return condition.is(false) ? Code() : only_if(condition, then(found));
}

std::optional<std::string> substitute_paths(const GlobalQuery& query, const LocalDocument& local,
                                            ResultShape shape) {
    std::vector<QName> globals;
    for (const VariableDeclaration& global : query.module.globals) {
        if (global.variable->location.length > 0)
            globals.push_back(global.variable->name);
    }
    for (const auto& [body, parameters] : bodies_of(query.module)) {
        std::vector<QName> in_scope = globals;
        for (const Variable* parameter : parameters)
            in_scope.push_back(parameter->name);
        if (hides_variables(*body, in_scope))
            return std::nullopt;
    }
    try {
        return PathSubstitution(query, local, shape).print_query();
    } catch (const NeedsGlobalNodes&) {
        return std::nullopt;
    }
}

}  // namespace xq::mediator
