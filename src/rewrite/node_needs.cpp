// Needs flow from consumers to producers, and only ever grow, so repeating reaches a fixed point.
#include "rewrite/node_needs.h"

#include "analysis/uses.h"
#include "eval/traits.h"
#include "rewrite/focus.h"
#include "syntax/walk.h"

namespace xq {
namespace {

// Of the parts of a sequence that come from several evaluations.
Need need_of_parts(Need whole) {
    return whole == Need::copies ? whole : Need::originals;
}

// Of the items that a variable or the focus takes one at a time.
Need need_of_each(Need item) {
    return item <= Need::ordered ? Need::copies : Need::originals;
}

}  // namespace

NodeNeeds::NodeNeeds(Module& module) : module_(module) {
    // Only what is called by name tells how its result is used.
    const std::vector<Body*> bodies = reachable_bodies(module);
    for (const Body* body : bodies)
        need_of(body) = Need::originals;
    need_of(&module.main) = Need::copies;
    for (const FunctionDeclaration* function : module.functions)
        need_of(&function->body) = Need::copies;
    for (const VariableDeclaration& global : module.globals)
        need_of(&global.value) = Need::copies;

    do {
        grew_ = false;
        for (const Body* body : bodies) {
            Need focus = Need::originals;
            visit(*body->expr, need_of_value(body), focus);
        }
    } while (grew_);
}

Need NodeNeeds::of(const Expr& expr) const {
    const auto known = needs_.find(&expr);
    return known == needs_.end() ? Need::originals : known->second;
}

Need NodeNeeds::of(const Variable& parameter) const {
    const auto known = needs_.find(&parameter);
    return known == needs_.end() ? Need::originals : known->second;
}

Need NodeNeeds::need_of_value(const void* variable_or_body) {
    const Need need = need_of(variable_or_body);
    return need == Need::gathered ? Need::originals : need;
}

void NodeNeeds::raise(const void* source, Need need) {
    Need& known = need_of(source);
    grew_ |= need > known;
    known = std::max(known, need);
}

void NodeNeeds::visit(const Expr& expr, Need need, Need& focus) {
    check_stack();
    need_of(&expr) = std::max(need_of(&expr), need);
    switch (expr.kind) {
    case ExprKind::variable: {
        const Variable& variable = variable_of(expr);
        return variable.is_global ? raise(&module_.globals[variable.slot].value, need)
                                  : raise(&variable, need);
    }
    case ExprKind::context_item:
        focus = std::max(focus, need);
        return;
    case ExprKind::step:
    case ExprKind::filter:
    case ExprKind::path:
    case ExprKind::simple_map:
        return visit_chained(expr, need, focus);
    case ExprKind::flwor:
        return visit_flwor(expr, need, focus);
    case ExprKind::some:
    case ExprKind::every:
        visit(expr[1], Need::copies, focus);
        return visit(expr[0], need_of_each(need_of(expr.variables[0])), focus);
    case ExprKind::sequence:
        for (const Expr* part : expr.operands)
            visit(*part, need_of_parts(need), focus);
        return;
    case ExprKind::conditional:
        visit(expr[0], Need::copies, focus);
        visit(expr[1], need, focus);
        return visit(expr[2], need, focus);
    case ExprKind::instance_of:
        return visit(expr[0], Need::copies, focus);
    case ExprKind::typeswitch: {
        Need operand = Need::copies;
        for (const Expr* branch : std::span(expr.operands).subspan(1)) {
            visit((*branch)[0], need, focus);
            for (const Variable* variable : branch->variables)
                operand = std::max(operand, need_of_value(variable));
        }
        return visit(expr[0], operand, focus);
    }
    case ExprKind::treat:
    case ExprKind::coerce:
        return visit(expr[0], expr.as<SequenceType>().kind == ItemKind::atomic ? Need::copies : need, focus);
    case ExprKind::call:
    case ExprKind::function_ref:
        return visit_call(expr, need, focus);
    default:
        return visit_operands(expr, focus);
    }
}

void NodeNeeds::visit_operands(const Expr& expr, Need& focus) {
    for (std::size_t index = 0; index < expr.operands.size(); ++index) {
        const bool is_only_read = operand_use(expr, index, Use::nodes) != Use::nodes && !may_climb(expr);
        visit(expr[index], is_only_read ? Need::copies : Need::originals, focus);
    }
}

void NodeNeeds::visit_chained(const Expr& expr, Need need, Need& focus) {
    Need item = Need::copies;
    if (expr.kind == ExprKind::path || expr.kind == ExprKind::simple_map) {
        const bool sorts = expr.kind == ExprKind::path && !needs_no_sorting(expr[1]);
        visit(expr[1], sorts ? Need::originals : need_of_parts(need), item);
        return visit(expr[0], need_of_each(item), focus);
    }
    for (const Expr* predicate : std::span(expr.operands).subspan(1))
        visit(*predicate, Need::copies, item);
    Need input = std::max(need, need_of_each(item));
    if (expr.kind == ExprKind::step)
        input = std::max(input,
                         expr.as<Step>().axis <= Axis::descendant_or_self ? Need::ordered : Need::originals);
    visit(expr[0], input, focus);
}

// From the end, so that all uses of a variable come before its clause.
void NodeNeeds::visit_flwor(const Expr& flwor, Need need, Need& focus) {
    const std::size_t result = flwor.operands.size() - 1;
    visit(flwor[result], is_repeated(flwor, result) ? need_of_parts(need) : need, focus);
    for (std::size_t index = result; index-- > 0;)
        visit_clause(flwor[index], !is_repeated(flwor, index), focus);
}

void NodeNeeds::visit_clause(const Expr& clause, bool is_first, Need& focus) {
    if (clause.kind == ExprKind::let_clause)
        return visit(clause[0], need_of_value(clause.variables[0]), focus);
    if (clause.kind == ExprKind::for_clause) {
        const Need item = need_of(clause.variables[0]);
        return visit(clause[0], item == Need::gathered && is_first ? Need::ordered : need_of_each(item),
                     focus);
    }
    if (clause.kind != ExprKind::group_clause)
        return visit_operands(clause, focus);
    for (std::size_t index = 0; index < clause.operands.size(); ++index) {
        const bool is_key = index < clause.as<GroupOptions>().collations.size();
        const Need group = is_key ? Need::copies : need_of(clause.variables[index]);
        const bool is_variable = clause[index].kind == ExprKind::variable;
        visit(clause[index], group == Need::ordered && is_variable ? Need::gathered : need_of_parts(group),
              focus);
    }
}

void NodeNeeds::visit_call(const Expr& call, Need need, Need& focus) {
    const Callee& callee = call.as<Callee>();
    if (callee.declared && call.kind == ExprKind::call && !is_partial_application(call)) {
        raise(&callee.declared->body, need);
        for (std::size_t index = 0; index < call.operands.size(); ++index)
            visit(call[index], need_of_value(callee.declared->parameters[index]), focus);
        return;
    }
    if (callee.declared)
        raise(&callee.declared->body, Need::originals);
    if (calls(call, {"function-lookup"})) {
        for (const FunctionDeclaration* function : module_.functions)
            raise(&function->body, Need::originals);
    }
    if (call.kind == ExprKind::function_ref || (callee.builtin && callee.builtin->has(Builtin::uses_focus)))
        focus = Need::originals;
    if (!calls(call, Builtin::picks_items) || may_climb(call))
        return visit_operands(call, focus);
    for (std::size_t index = 0; index < call.operands.size(); ++index)
        visit(call[index], index == 0 ? need : Need::originals, focus);
}

}  // namespace xq
