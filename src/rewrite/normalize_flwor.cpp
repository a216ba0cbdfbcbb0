
#include "eval/traits.h"
#include "rewrite/focus.h"
#include "rewrite/normalizer.h"
#include "syntax/walk.h"

namespace xq {
namespace {

struct Uses {
    std::size_t count = 0;
    bool is_repeated = false;
    bool needs_variable = false;  // it is captured, regrouped, or would have its errors caught
};

void find_uses(const Expr& expr, const Variable& variable, Uses place, Uses& uses) {
    check_stack();
    if (is_use_of(expr, variable)) {
        ++uses.count;
        uses.is_repeated |= place.is_repeated;
        uses.needs_variable |= place.needs_variable;
    }
    place.needs_variable |= expr.kind == ExprKind::inline_function || expr.kind == ExprKind::group_clause ||
                            expr.kind == ExprKind::try_catch;
    for (std::size_t index = 0; index < expr.operands.size(); ++index) {
        Uses inner = place;
        inner.is_repeated |= is_repeated(expr, index);
        find_uses(expr[index], variable, inner, uses);
    }
}

bool only_filters_and_joins(const Expr& flwor) {
    return std::all_of(flwor.operands.begin(), flwor.operands.end() - 1, [](const Expr* clause) {
        return clause->kind == ExprKind::for_clause || clause->kind == ExprKind::let_clause ||
               clause->kind == ExprKind::where_clause;
    });
}

// After any let clauses, such as those of an inlined call.
bool starts_from_table(const Expr& expr) {
    const Expr* current = &expr;
    while (current->kind == ExprKind::flwor && (*current)[0].kind == ExprKind::let_clause) {
        const auto first =
            std::find_if(current->operands.begin(), current->operands.end(),
                         [](const Expr* clause) { return clause->kind != ExprKind::let_clause; });
        current = (*first)->kind == ExprKind::for_clause ? (*first)->operands[0] : *first;
    }
    const Expr& domain = first_domain(*current);
    return is_scan(domain) || is_table_domain(domain);
}

// let $x := V for ... group by ... $x[1]  =  let $x := V return for ... group by ... $x[1]
// where that is all that is asked of $x: the group by only repeats it for each member.
Expr* with_lets_outside_group(Module& module, Expr* flwor) {
    std::vector<Expr*>& parts = flwor->operands;
    const auto loop =
        std::ranges::find_if(parts, [](const Expr* part) { return part->kind != ExprKind::let_clause; });
    const auto group = std::ranges::find(parts, ExprKind::group_clause, &Expr::kind);
    if (loop == parts.begin() || group == parts.end() || (*loop)->kind != ExprKind::for_clause)
        return flwor;
    Expr& clause = **group;
    std::vector<std::pair<Expr*, Expr*>> replacements;
    std::vector<std::size_t> places;
    for (std::size_t place = clause.operands.size(); place-- > 0;) {
        if (std::none_of(parts.begin(), loop,
                         [&](const Expr* let) { return is_use_of(clause[place], *let->variables[0]); }))
            continue;
        std::size_t uses = 0;
        const std::size_t before = replacements.size();
        for_each_expr(*flwor, [&](Expr& part) {
            uses += is_use_of(part, *clause.variables[place]) ? 1 : 0;
            if (takes_first_item(part) && is_use_of(part[0], *clause.variables[place]))
                replacements.emplace_back(part.operands[0], clause.operands[place]);
        });
        if (place < clause.as<GroupOptions>().collations.size() || uses != replacements.size() - before)
            return flwor;
        places.push_back(place);
    }
    if (places.empty())
        return flwor;
    for (const auto& [use, original] : replacements)
        *use = *original;
    for (const std::size_t place : places) {
        clause.operands.erase(clause.operands.begin() + static_cast<long>(place));
        clause.variables.erase(clause.variables.begin() + static_cast<long>(place));
    }
    const ExprBuilder build(module, *flwor);
    return build.flwor({parts.begin(), loop}, build.make(ExprKind::flwor, {loop, parts.end()}));
}

}  // namespace

void normalize(Module& module, BudgetLog& budgets) {
    Normalizer normalizer(module, budgets);
    for (VariableDeclaration& global : module.globals) {
        if (global.value.expr) {
            normalizer.normalize(global.value);
            normalizer.offer(global);
        }
    }
    for (Body* body : reachable_bodies(module))
        normalizer.normalize(*body);
}

void Normalizer::normalize(Body& body) {
    body_ = &body;
    body.expr = visit(body.expr);
}

void Normalizer::offer(const VariableDeclaration& global) {
    const Expr& value = *global.value.expr;

    if (!global.is_external && !global.variable->type && starts_from_table(value) && !may_construct(value) &&
        !reads_focus(value) && !mentions(value, *global.variable))
        substitutes_[global.variable] = &value;
}

Expr* Normalizer::visit(Expr* expr) {
    check_stack();
    if (done_.contains(expr))
        return expr;
    expr = dispatch(expr);
    done_.insert(expr);
    return expr;
}

Expr* Normalizer::dispatch(Expr* expr) {
    switch (expr->kind) {
    case ExprKind::variable:
        return visit_variable(expr);
    case ExprKind::flwor:
        return visit_flwor(with_lets_outside_group(module_, expr));
    case ExprKind::some:
    case ExprKind::every:
        return visit_quantifier(expr);
    case ExprKind::coerce:
        return visit_coerce(expr);
    default:
        return expr->operands.empty() ? expr : visit_chained(expr);
    }
}

Expr* Normalizer::copy(const Expr& expr) {
    room_.spend(count_exprs(expr));
    Renaming renaming;
    return copy_expr(module_, *body_, expr, renaming);
}

Expr* Normalizer::visit_variable(Expr* use) {
    const Variable& variable = variable_of(*use);
    const auto found = substitutes_.find(&variable);
    if (found == substitutes_.end() || (variable.is_global && !room_.has_room()))
        return use;
    return visit(copy(*found->second));
}

Expr* Normalizer::visit_flwor(Expr* flwor) {
    std::vector<Expr*> clauses;
    const std::span<Expr* const> operands = flwor->operands;
    for (std::size_t index = 0; index + 1 < operands.size(); ++index) {
        Expr* clause = operands[index];
        for (Expr*& operand : clause->operands)
            operand = visit(operand);
        if (clause->kind == ExprKind::for_clause)
            visit_for(clause, clauses);
        else if (clause->kind != ExprKind::let_clause ||
                 !substitute_let(*clause, operands.subspan(index + 1)))
            clauses.push_back(clause);
        if (clause->kind != ExprKind::for_clause)
            content_.learn_clause(*clause);

        for (std::size_t place = 0; clause->kind == ExprKind::group_clause && place < clause->operands.size();
             ++place) {
            if (place >= clause->as<GroupOptions>().collations.size() && yields_tuples((*clause)[place]))
                regrouped_.insert(clause->variables[place]);
        }
    }
    return ExprBuilder(module_, *flwor).flwor(std::move(clauses), visit(operands.back()));
}

// for $x in (C return R)  =  C for $x in R
// Not with "at", which counts through the whole; and C may sort, count or group only as the first clause.
void Normalizer::visit_for(Expr* clause, std::vector<Expr*>& clauses) {
    Variable& variable = *clause->variables[0];
    const bool is_plain = clause->variables.size() == 1 && !clause->as<ForOptions>().allowing_empty;
    Expr*& domain = clause->operands[0];
    while (is_plain && domain->kind == ExprKind::flwor &&
           (is_relational(*domain) || starts_from_table(*domain)) &&
           (clauses.empty() || only_filters_and_joins(*domain))) {
        clauses.insert(clauses.end(), domain->operands.begin(), domain->operands.end() - 1);
        domain = domain->operands.back();
    }
    if (is_plain && !variable.type && domain->kind == ExprKind::variable &&
        single_items_.contains(&variable_of(*domain)) && !clauses.empty()) {
        if (Variable& same = variable_of(*domain); !same.name)
            same.name = variable.name;
        substitutes_[&variable] = domain;
        return;
    }
    if (!clause->as<ForOptions>().allowing_empty)
        single_items_.insert(&variable);
    content_.learn_clause(*clause);
    clauses.push_back(clause);
}

// let $x := V ... f($x)  =  ... f(V)
// where V reads a table, so that f can narrow it; and V makes no nodes, or is still evaluated just once.
bool Normalizer::substitute_let(const Expr& clause, std::span<Expr* const> rest) {
    const Variable& variable = *clause.variables[0];
    const Expr& value = clause[0];
    if (variable.type)
        return false;
    const bool is_alias = value.kind == ExprKind::variable && !variable_of(value).is_global;
    if (!is_alias) {
        if (!(is_relational(value) || starts_from_table(value)) || reads_focus(value))
            return false;
        Expr remainder;
        remainder.kind = ExprKind::flwor;
        remainder.operands.assign(rest.begin(), rest.end());
        Uses uses;
        find_uses(remainder, variable, {}, uses);
        const bool is_once = uses.count <= 1 && !uses.is_repeated;
        if (uses.needs_variable || (!is_once && may_construct(value)) ||
            (uses.count > 1 && !budgets_.allows(budget::shared_value, count_exprs(value))) ||
            (uses.count > 0 && !room_.has_room(uses.count * count_exprs(value))))
            return false;
    }
    substitutes_[&variable] = &value;
    return true;
}

// some $x in T satisfies C   =  exists(for $x in T where C return true)
// every $x in T satisfies C  =  empty(for $x in T where not(C) return true)
Expr* Normalizer::visit_quantifier(Expr* quantifier) {
    std::vector<Expr*>& operands = quantifier->operands;
    operands[0] = visit(operands[0]);
    const ExprBuilder build(module_, *quantifier);
    const bool is_every = quantifier->kind == ExprKind::every;
    Expr* test = is_every ? ExprBuilder(module_, *operands[1]).call("not", {operands[1]}) : operands[1];
    Expr* matches =
        build.flwor({build.for_clause(*quantifier->variables[0], operands[0]), build.where_clause(test)},
                    build.literal(Atomic::boolean(true)));
    return visit(build.call(is_every ? "empty" : "exists", {matches}));
}

// Tuples need no check that they are nodes or elements.
Expr* Normalizer::visit_coerce(Expr* coerce) {
    Expr* value = coerce->operands[0] = visit(coerce->operands[0]);
    const auto& type = coerce->as<SequenceType>();
    const bool has_right_count =
        type.occurrence == Occurrence::zero_or_more ||
        (value->kind == ExprKind::variable && single_items_.contains(&variable_of(*value)));
    const bool takes_tuples = type.kind == ItemKind::node && !type.node.type &&
                              type.node.kind.value_or(NodeKind::element) == NodeKind::element &&
                              type.node.name.matches(tuple_name());
    return has_right_count && takes_tuples && yields_tuples(*value) ? value : coerce;
}

bool Normalizer::is_relational(const Expr& expr) const {
    const Expr& domain = first_domain(expr);
    const std::optional<Content> stored = stored_content(domain);
    return tuple_scan(domain) || (stored && !stored->stays_in_row()) ||
           (domain.kind == ExprKind::variable && regrouped_.contains(&variable_of(domain)));
}

bool Normalizer::yields_tuples(const Expr& expr) const {
    return content_.of(expr).are_tuples();
}

}  // namespace xq
