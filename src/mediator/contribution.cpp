// Whether a local document can add to a query's result: each expression is "evaluated" to the ways that its
// nodes may come by.
#include <algorithm>
#include <map>

#include "mediator/local_query.h"
#include "syntax/walk.h"

namespace xq::mediator {
namespace {

struct Reach {
    std::set<const Way*> ways;
    bool has_others = true;  // items that are not among those
    bool may_be_true = true;
    bool draws = false;  // on the local document

    static Reach nothing() { return {{}, false, false, false}; }
    static Reach falsehood() { return {{}, true, false, false}; }
    bool is_empty() const { return ways.empty() && !has_others; }

    void add(const Reach& other) {
        ways.insert(other.ways.begin(), other.ways.end());
        has_others |= other.has_others;
        may_be_true |= other.may_be_true;
        draws |= other.draws;
    }
};

void collect_below(const Way& way, bool is_deep, std::set<const Way*>& found) {
    check_stack();
    for (const Way& child : way.children) {
        if (child.kind != Way::Kind::section)
            found.insert(&child);
        if (is_deep || child.kind == Way::Kind::section)
            collect_below(child, is_deep, found);
    }
}

class Contribution {
public:
    Contribution(const GlobalQuery& query, const Way& ways) : query_(query), ways_(ways) {}

    Reach visit(const Expr& expr, const Reach& focus) {
        check_stack();
        if (query_.documents.contains(&expr))
            return {{&ways_}, false, true, true};
        switch (expr.kind) {
        case ExprKind::variable:
            return visit_variable(variable_of(expr));
        case ExprKind::context_item:
            return focus;
        case ExprKind::step:
            return visit_step(expr, focus);
        case ExprKind::filter:
            return passing(visit(expr[0], focus), expr);
        case ExprKind::path:
        case ExprKind::simple_map: {
            const Reach input = visit(expr[0], focus);
            Reach result = input.is_empty() ? input : visit(expr[1], input);
            result.draws |= input.draws && !result.is_empty();
            return result;
        }
        case ExprKind::sequence:
        case ExprKind::node_union:
            return visit_all(expr, focus);
        case ExprKind::flwor:
            return visit_flwor(expr, focus);
        case ExprKind::conditional: {
            const Reach condition = visit(expr[0], focus);
            Reach result = visit(expr[2], focus);
            if (condition.may_be_true)
                result.add(visit(expr[1], focus));
            result.draws |= condition.draws && !result.is_empty();
            return result;
        }
        default:
            return visit_other(expr, focus);
        }
    }

private:
    Reach visit_all(const Expr& expr, const Reach& focus) {
        Reach all = Reach::nothing();
        for (const Expr* operand : expr.operands)
            all.add(visit(*operand, focus));
        return all;
    }

    Reach visit_variable(const Variable& variable) {
        const Expr* value = variable.is_global ? query_.module.globals[variable.slot].value.expr : nullptr;
        if (variables_.try_emplace(&variable).second && value) {
            Reach reach = visit(*value, {});
            if (query_.module.globals[variable.slot].is_external)
                reach.add({});
            variables_[&variable] = std::move(reach);
        }
        return variables_[&variable];
    }

    Reach visit_step(const Expr& expr, const Reach& focus) {
        const auto& [axis, test, may_skip_root] = expr.as<Step>();
        const bool is_deep =
            is_descendant_shorthand(expr[0]) && (axis == Axis::child || axis == Axis::attribute);
        Reach input = visit(is_deep ? expr[0][0] : expr[0], focus);
        if (input.is_empty())
            return input;
        if (axis > Axis::descendant_or_self ||
            (test.kind != NodeKind::element && test.kind != NodeKind::attribute))
            return passing({.draws = input.draws}, expr);

        Reach result = input;
        result.may_be_true = true;
        if (axis != Axis::self && axis != Axis::descendant_or_self)
            result.ways.clear();
        for (const Way* way : input.ways) {
            if (axis != Axis::self)
                collect_below(*way, is_deep || axis == Axis::descendant || axis == Axis::descendant_or_self,
                              result.ways);
        }
        std::erase_if(result.ways, [&test = test](const Way* way) {
            return !way->node || way->is_attribute() != (test.kind == NodeKind::attribute) ||
                   !test.name.matches(way->node->step().name);
        });
        return passing(result, expr);
    }

    Reach passing(Reach input, const Expr& filter) {
        for (std::size_t index = 1; index < filter.operands.size() && !input.is_empty(); ++index) {
            const Reach predicate = visit(filter[index], input);
            if (!predicate.may_be_true)
                return Reach::nothing();
            input.draws |= predicate.draws;
        }
        return input.is_empty() ? Reach::nothing() : input;
    }

    Reach visit_flwor(const Expr& flwor, const Reach& focus) {
        bool draws = false;
        for (const Expr* clause : std::span(flwor.operands).first(flwor.operands.size() - 1)) {
            const Reach value = visit_all(*clause, focus);
            const bool is_for = clause->kind == ExprKind::for_clause;
            if ((is_for && value.is_empty() && !clause->as<ForOptions>().allowing_empty) ||
                (clause->kind == ExprKind::where_clause && !value.may_be_true))
                return Reach::nothing();
            if (is_for || clause->kind == ExprKind::let_clause)
                variables_[clause->variables[0]] = value;
            draws |= value.draws && clause->kind != ExprKind::let_clause;
        }
        Reach result = visit(*flwor.operands.back(), focus);
        result.draws |= draws && !result.is_empty();
        return result;
    }

    Reach visit_other(const Expr& expr, const Reach& focus) {
        Reach result;
        std::vector<Reach> operands;
        for (const Expr* operand : expr.operands) {
            result.draws |= operands.emplace_back(visit(*operand, focus)).draws;
            if (operands.size() == 1 && (expr.kind == ExprKind::some || expr.kind == ExprKind::every))
                variables_[expr.variables[0]] = operands[0];
        }
        if (is_surely_false(expr, operands))
            return Reach::falsehood();
        if (!operands.empty() && operands[0].is_empty() && calls(expr, {"data", "distinct-values"}))
            return Reach::nothing();

        const auto* callee = std::get_if<Callee>(&expr.detail);
        const auto* inline_function = std::get_if<FunctionDeclaration*>(&expr.detail);
        const FunctionDeclaration* function = callee            ? callee->declared
                                              : inline_function ? *inline_function
                                                                : nullptr;
        if (function && functions_.try_emplace(function, false).second)
            functions_[function] = visit(*function->body.expr, {}).draws;
        result.draws |= function && functions_[function];
        return result;
    }

    static bool is_surely_false(const Expr& expr, const std::vector<Reach>& operands) {
        switch (expr.kind) {
        case ExprKind::general_compare:
        case ExprKind::value_compare:
            return operands[0].is_empty() || operands[1].is_empty();
        case ExprKind::logical_and:
            return !operands[0].may_be_true || !operands[1].may_be_true;
        case ExprKind::logical_or:
            return !operands[0].may_be_true && !operands[1].may_be_true;
        case ExprKind::some:
            return operands[0].is_empty() || !operands[1].may_be_true;
        case ExprKind::call:
            if (calls(expr, {"contains", "starts-with", "ends-with"}) && operands.size() == 2)
                return operands[0].is_empty() && expr[1].kind == ExprKind::literal &&
                       !expr[1].as<Atomic>().to_string().empty();
            return calls(expr, {"exists", "boolean"}) && operands[0].is_empty();
        default:
            return false;
        }
    }

    const GlobalQuery& query_;
    const Way& ways_;
    std::map<const Variable*, Reach> variables_;
    std::map<const FunctionDeclaration*, bool> functions_;
};

}  // namespace

bool can_contribute(const GlobalQuery& query, const Way& ways) {
    if (ways.children[0].children.empty())
        return false;
    Contribution contribution(query, ways);
    const std::optional<ContextItemDeclaration>& context = query.module.context_item;
    const Reach focus =
        context && context->value.expr ? contribution.visit(*context->value.expr, {}) : Reach();
    return contribution.visit(*query.module.main.expr, focus).draws;
}

}  // namespace xq::mediator
