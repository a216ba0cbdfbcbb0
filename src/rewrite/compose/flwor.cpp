#include "rewrite/compose/composer.h"
#include "rewrite/focus.h"
#include "syntax/walk.h"

namespace xq {

namespace {

bool only_sorts(std::span<Expr* const> clauses) {
    return std::ranges::none_of(clauses, [](const Expr* clause) {
        return clause->kind == ExprKind::group_clause || clause->kind == ExprKind::count_clause;
    });
}

// A return (B order by K return R)  =  A count $n B order by $n, K return R
Nodes sorted_within(Module& module, Body& body, const Nodes& nodes, bool is_inner = false) {
    check_stack();
    Nodes result = nodes;
    if (is_inner && nodes.kind == Nodes::Kind::loop && has_blocking(nodes.clauses) &&
        only_sorts(nodes.clauses)) {
        const ExprBuilder make(module, *nodes.clauses[0]);
        Variable& outer = make.variable(body);
        for (Expr*& clause : result.clauses) {
            if (clause->kind != ExprKind::order_clause)
                continue;
            clause = module.add_expr(*clause);
            clause->operands.insert(clause->operands.begin(),
                                    make.make(ExprKind::order_key, {make.use(outer)}, OrderOptions{}));
        }
        result.clauses.insert(result.clauses.begin(), make.count_clause(outer));
        result.spans_outer_loops = true;
    }
    for (Nodes& part : result.parts)
        part = sorted_within(module, body, part, is_inner || nodes.kind == Nodes::Kind::loop);
    return result;
}

}  // namespace

// The clauses that lead to the one leaf, if there is no other way through.
const Unbuilt* Composer::straighten(const Nodes& nodes, std::vector<Expr*>& clauses) {
    for (const Nodes* current = &nodes;;) {
        if (current->kind == Nodes::Kind::leaf)
            return current->node;
        if (current->kind == Nodes::Kind::list || current->kind == Nodes::Kind::plain)
            return nullptr;
        if (current->kind == Nodes::Kind::loop) {
            if (!clauses.empty() && has_blocking(current->clauses) && !current->spans_outer_loops)
                return nullptr;
            clauses.insert(clauses.end(), current->clauses.begin(), current->clauses.end());
        }
        const bool takes_else = current->kind == Nodes::Kind::branch && current->parts[0].is_empty();
        if (current->kind == Nodes::Kind::branch) {
            if (!takes_else && !current->parts[1].is_empty())
                return nullptr;
            const ExprBuilder make(module_, *current->expr);
            clauses.push_back(
                make.where_clause(takes_else ? make.call("not", {current->expr}) : current->expr));
        }
        current = &current->parts[takes_else ? 1 : 0];
    }
}

// One node at a time: copied nodes exist, and need a real variable.
const Unbuilt& Composer::each(const Unbuilt& node, std::vector<Expr*>& clauses) {
    if (!node.is_copy ||
        (node.maker->kind == ExprKind::variable && item_variables_.contains(&variable_of(*node.maker))))
        return node;
    const ExprBuilder make(module_, *node.maker);
    Variable& item = make.variable(body_);
    clauses.push_back(make.for_clause(item, copy(*node.maker)));
    types_.learn(*clauses.back());
    item_variables_.insert(&item);
    Unbuilt one = node;
    one.maker = make.use(item);
    one.is_single = true;
    return add(one);
}

Nodes Composer::visit_flwor(const Expr& flwor, std::size_t first, std::vector<Expr*> clauses) {
    const std::size_t last = flwor.operands.size() - 1;
    // While there is one loop over nodes in document order, and nothing has sorted them.
    bool is_in_order = true;
    const Variable* looped = nullptr;
    for (std::size_t index = first; index < last; ++index) {
        const Expr& clause = flwor[index];
        if (clause.kind == ExprKind::for_clause) {
            is_in_order &= !std::exchange(looped, clause.variables[0]);
            if (std::optional<Nodes> rest = visit_for(flwor, index, clauses, is_in_order)) {
                Nodes whole = Nodes::loop(std::move(clauses), std::move(*rest));
                whole.is_in_order = whole.is_fresh = false;
                return whole;
            }
        } else if (clause.kind == ExprKind::let_clause) {
            visit_let(clause, clauses);
        } else if (clause.kind == ExprKind::group_clause) {
            if (const Expr* rest = summarize_early(flwor, index, is_in_order ? looped : nullptr)) {
                Nodes whole = visit_flwor(*rest, 0, std::move(clauses));
                whole.is_in_order = whole.is_fresh;
                return whole;
            }
            visit_group(clause, clauses, std::exchange(is_in_order, false) ? looped : nullptr);
        } else {
            is_in_order &= clause.kind == ExprKind::where_clause || clause.kind == ExprKind::count_clause;
            clauses.push_back(visit_operands(clause).expr);
        }
    }
    Nodes result = visit(flwor[last]);
    const bool is_fresh = result.is_fresh;
    is_in_order = looped ? is_in_order && is_use_of(flwor[last], *looped) : result.is_in_order;
    // Inside a loop, "inside" would stand for several nodes.
    if (looped && is_in_order && result.leaves().size() == 1)
        result = Nodes::leaf(*result.leaves()[0]);
    Nodes whole = Nodes::loop(std::move(clauses), std::move(result));
    whole.is_fresh = is_fresh;
    whole.is_in_order = is_fresh || is_in_order;
    return whole;
}

// Gives all the rest of the FLWOR where that had to go inside the domain's own loops.
std::optional<Nodes> Composer::visit_for(const Expr& flwor, std::size_t index, std::vector<Expr*>& clauses,
                                         bool& is_in_order) {
    const Expr& clause = flwor[index];
    Variable& variable = *clause.variables[0];
    const Nodes domain = visit_input(clause[0]);
    if (domain.kind == Nodes::Kind::plain) {
        clauses.push_back(rewrite_around(clause, domain.expr));
        return std::nullopt;
    }
    // New nodes are in the order in which they are made, whatever loops came before.
    is_in_order = domain.is_fresh || (is_in_order && domain.is_in_order);
    const bool has_position = clause.variables.size() > 1;
    const bool is_ordinary = !variable.type && !clause.as<ForOptions>().allowing_empty;
    const ExprBuilder make(module_, clause);

    std::vector<Expr*> joined = clauses;
    const Clauses rest = std::span(flwor.operands).subspan(index + 1);
    const bool needs_one_loop = has_position || has_blocking(rest);
    const Unbuilt* only =
        is_ordinary && (!has_position || clauses.empty())
            ? straighten(needs_one_loop ? sorted_within(module_, body_, domain, !clauses.empty()) : domain,
                         joined)
            : nullptr;
    if (only) {
        meanings_[&variable] = &each(*only, joined);
        if (domain.has_loop())
            looped_.insert(only);
        if (has_position)
            joined.push_back(make.count_clause(*clause.variables[1]));
        clauses = std::move(joined);
        return std::nullopt;
    }

    if (is_ordinary && !needs_one_loop) {
        const Expr& body = *make.flwor({rest.begin(), rest.end() - 1}, rest.back());
        return domain.map([&](const Nodes& end) {
            Variable& own = copy_variable(module_, body_, variable);
            std::vector<Expr*> loop;
            meanings_[&own] = &each(*end.node, loop);
            if (domain.has_loop())
                looped_.insert(end.node);
            return Nodes::loop(std::move(loop), visit(*copy(body, {{&variable, &own}})));
        });
    }
    if (is_ordinary && !has_blocking(rest) && !clauses.empty())
        return visit_flwor(flwor, index);

    // The nodes are built, each without its surroundings.
    const Nodes wanted = is_ordinary && !has_position ? narrow(domain, variable, rest) : domain;
    clauses.push_back(rewrite_around(clause, emit(wanted, Use::copy)));
    types_.learn(*clauses.back());
    item_variables_.insert(&variable);
    meanings_[&variable] = &add({make.use(variable), nullptr, domain.leaves()[0]->origin, true, true, true});
    return std::nullopt;
}

// Tests the where clauses that come next in each branch of the domain too, where they can reach its SQL.
Nodes Composer::narrow(const Nodes& domain, const Variable& variable, Clauses rest) {
    if (rest[0]->kind != ExprKind::where_clause)
        return domain;
    const Nodes narrowed = domain.map([&](const Nodes& end) {
        Variable& own = copy_variable(module_, body_, variable);
        std::vector<Expr*> loop;
        const Unbuilt& node = each(*end.node, loop);
        meanings_[&own] = &node;
        Expr* test = rewrite(*copy((*rest[0])[0], {{&variable, &own}}), Use::truth);
        return Nodes::loop(std::move(loop), Nodes::branch(test, Nodes::leaf(node)));
    });
    return narrow(narrowed, variable, rest.subspan(1));
}

void Composer::visit_let(const Expr& clause, std::vector<Expr*>& clauses) {
    const Nodes value = visit_input(clause[0]);
    if (value.kind == Nodes::Kind::plain)
        clauses.push_back(rewrite_around(clause, value.expr));
    else if (const Unbuilt* node = value.only(); node && !node->is_copy && !clause.variables[0]->type)
        meanings_[clause.variables[0]] = node;
    else if (clause.variables[0]->type || reads_focus(clause[0]))
        give_up(value);
    else
        meanings_[clause.variables[0]] = clause.operands[0];
}

// A group's members must be there to be gathered, so they are built. That will do for one variable: the one
// whose nodes came in document order, and will be built in it.
void Composer::visit_group(const Expr& clause, std::vector<Expr*>& clauses, const Variable* in_order) {
    const ExprBuilder make(module_, clause);
    Expr* result = module_.add_expr(clause);
    for (std::size_t index = 0; index < clause.operands.size(); ++index) {
        const bool is_key = index < clause.as<GroupOptions>().collations.size();
        const Nodes value = visit(clause[index]);
        const std::vector<const Unbuilt*> leaves = value.leaves();
        if (leaves.empty() && value.kind == Nodes::Kind::plain) {
            result->operands[index] = value.expr;
            continue;
        }
        Variable& built = make.variable(body_);
        clauses.push_back(make.let_clause(built, emit(value, is_key ? Use::typed : Use::copy)));
        result->operands[index] = make.use(built);
        if (is_key || leaves.empty())
            continue;
        if (!in_order || !is_use_of(clause[index], *in_order))
            give_up(value);
        meanings_[clause.variables[index]] =
            &add({make.use(*clause.variables[index]), nullptr, leaves[0]->origin, true, true, false});
    }
    clauses.push_back(result);
}

Nodes Composer::filter(Nodes input, const Expr& predicate) {
    if (input.is_empty())
        return input;
    Nodes result =
        is_positional(predicate) ? filter_by_position(input, predicate) : input.map([&](const Nodes& end) {
            std::vector<Expr*> clauses;
            const Unbuilt& node = each(*end.node, clauses);
            const Unbuilt* const outer = std::exchange(focus_, &node);
            Expr* test = rewrite(*copy(predicate), Use::truth);
            focus_ = outer;
            return Nodes::loop(std::move(clauses), Nodes::branch(test, Nodes::leaf(node)));
        });
    result.is_in_order = input.is_in_order;
    result.is_fresh = false;
    return result;
}

// N[P]  =  let $last := count(N) return (N's clauses, count $position, where P, return its node)
Nodes Composer::filter_by_position(const Nodes& input, const Expr& predicate) {
    if (input.kind == Nodes::Kind::inside)
        return Nodes::inside(*input.node, filter_by_position(input.parts[0], predicate));
    std::vector<Expr*> clauses;
    const Unbuilt* only = straighten(sorted_within(module_, body_, input), clauses);
    if (!only || !can_take_position(predicate))
        return filter_built(input, predicate);
    const Unbuilt& node = each(*only, clauses);

    const ExprBuilder make(module_, predicate);
    Variable& position = make.variable(body_);
    Variable& last = make.variable(body_);
    Expr* test = as_condition(module_, body_, copy(predicate), nullptr, &position, &last);
    const Unbuilt* const outer = std::exchange(focus_, &node);
    test = rewrite(*test, Use::truth);
    focus_ = outer;

    clauses.push_back(make.count_clause(position));
    clauses.push_back(make.where_clause(test));
    Nodes result = Nodes::loop(std::move(clauses), Nodes::leaf(node));
    if (!mentions(*test, last))
        return result;
    return Nodes::loop({make.let_clause(last, make.call("count", {copy(*emit(input, Use::existence))}))},
                       std::move(result));
}

}  // namespace xq
