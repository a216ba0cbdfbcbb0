#include "rewrite/compose/composer.h"
#include "analysis/uses.h"
#include "catalog/scans.h"
#include "eval/traits.h"
#include "rewrite/focus.h"
#include "syntax/walk.h"

namespace xq {
namespace {

// Under these modes a copy is just like its original.
bool copies_faithfully(const Prolog& prolog) {
    return !prolog.strip_types && prolog.preserve_namespaces && prolog.inherit_namespaces;
}

bool can_be_unbuilt(const Expr& expr) {
    const auto* construction = std::get_if<Construction>(&expr.detail);
    const bool is_named = construction && construction->name;
    return (expr.kind == ExprKind::document ||
            ((expr.kind == ExprKind::element || expr.kind == ExprKind::attribute) && is_named)) &&
           !reads_focus(expr);
}

Use use_of(const Module& module, const Body& body) {
    for (const FunctionDeclaration* function : module.functions) {
        if (&function->body == &body)
            return conversion_use(function->result_type.value_or(SequenceType{}));
    }
    return &body == &module.main ? Use::copy : Use::nodes;
}

void compose_body(Module& module, const Links& links, Body& body, Fallbacks fallbacks, BudgetLog& budgets,
                  Composing scope) {
    std::set<std::uint32_t>& left_alone = fallbacks.left_alone;
    while (budgets.allows(budget::views_left_whole, left_alone.size())) {
        try {
            const Expr* composed = Composer(module, links, body, fallbacks, budgets, scope)
                                       .rewrite(*body.expr, use_of(module, body));
            // Parts of it stand in several places, and later rewrites change them in place.
            Renaming renaming;
            body.expr = copy_expr(module, body, *composed, renaming);
            return;
        } catch (const Composer::GiveUp& failure) {
            if (failure.origin && scope == Composing::query_and_views &&
                has_one_way_in(module, *failure.origin) &&
                fallbacks.built_at_path.insert(*failure.origin).second)
                continue;
            if (!failure.origin || !left_alone.insert(*failure.origin).second)
                return;
        }
    }
}

}  // namespace

void compose_views(Module& module, const Links& links, BudgetLog& budgets, Composing scope) {
    Fallbacks fallbacks;
    if (!module.functions.empty() && !links.views.empty() && scope == Composing::query_and_views) {
        const NodeNeeds needs(module);
        for (const FunctionDeclaration* function : module.functions) {
            for (const Variable* parameter : function->parameters)
                fallbacks.parameters[parameter] = needs.of(*parameter);
        }
    }
    // A view that is still named afterwards will be built, so its own body is worth composing.
    std::set<const Body*> done;
    for (bool grew = true; grew;) {
        grew = false;
        for (Body* body : reachable_bodies(module)) {
            if (done.insert(body).second) {
                compose_body(module, links, *body, fallbacks, budgets, scope);
                grew = true;
                break;
            }
        }
    }
}

Composer::Composer(Module& module, const Links& links, Body& body, const Fallbacks& fallbacks,
                   BudgetLog& budgets, Composing scope)
    : module_(module),
      links_(links),
      body_(body),
      fallbacks_(fallbacks),
      scope_(scope),
      types_(budgets),
      room_(budgets, budget::composition) {
    types_.learn(*body.expr);
}

void Composer::give_up(const Nodes& nodes) {
    const std::vector<const Unbuilt*> leaves = nodes.leaves();
    throw GiveUp(leaves.empty() ? std::nullopt : std::optional(leaves[0]->origin));
}

Expr* Composer::copy(const Expr& expr, Renaming renaming) {
    if (!room_.spend(count_exprs(expr)))
        throw GiveUp(std::nullopt);
    Expr* result = copy_expr(module_, body_, expr, renaming);
    types_.learn(*result);
    return result;
}

// Other nodes of the same view, whose parents are not known.
const Unbuilt& Composer::copy_in(const Unbuilt& like, const Expr* maker, bool is_single) {
    return add({maker, like.parent, like.origin, true, true, is_single});
}

Nodes Composer::at(const Unbuilt& node) {
    Nodes nodes = Nodes::leaf(node);
    for (const Unbuilt* ancestor = node.parent; ancestor; ancestor = ancestor->parent)
        nodes = Nodes::inside(*ancestor, std::move(nodes));
    return nodes;
}

Nodes Composer::visit(const Expr& expr) {
    check_stack();
    if (std::optional<Nodes> built = fallbacks_.built_at_path.empty() ? std::nullopt : built_path(expr))
        return std::move(*built);
    switch (expr.kind) {
    case ExprKind::variable:
        return visit_variable(expr);
    case ExprKind::context_item:
        return focus_ ? at(*focus_) : visit_operands(expr);
    case ExprKind::step:
        return visit_step(expr);
    case ExprKind::path:
    case ExprKind::simple_map:
        return visit_path(expr);
    case ExprKind::flwor:
        return visit_flwor(expr);
    case ExprKind::coerce:
        return visit_coerce(expr);
    case ExprKind::call:
        return calls(expr, Builtin::picks_items) ? visit_picker(expr) : visit_operands(expr);
    case ExprKind::filter: {
        Nodes input = visit_input(expr[0]);
        return input.kind == Nodes::Kind::plain ? Nodes::plain(rewrite_around(expr, input.expr))
                                                : filter(std::move(input), expr[1]);
    }
    case ExprKind::sequence:
    case ExprKind::conditional: {
        const bool is_list = expr.kind == ExprKind::sequence;
        std::vector<Nodes> parts;
        for (const Expr* part : std::span(expr.operands).subspan(is_list ? 0 : 1))
            parts.push_back(visit(*part));
        const auto is_fresh = [](const Nodes& part) { return part.is_fresh || part.leaves().empty(); };
        const bool are_fresh = std::all_of(parts.begin(), parts.end(), is_fresh);
        const bool is_in_order = is_list ? are_fresh : parts[0].is_in_order && parts[1].is_in_order;
        Nodes result =
            is_list ? Nodes::list(std::move(parts))
                    : Nodes::branch(rewrite(expr[0], Use::truth), std::move(parts[0]), std::move(parts[1]));
        result.is_fresh = are_fresh;
        result.is_in_order = is_in_order;
        return result;
    }
    default:
        break;
    }
    const bool is_out_of_scope =
        scope_ == Composing::views_alone && module_.unit_at(expr.location).index == 0;
    if (!can_be_unbuilt(expr) || is_out_of_scope || fallbacks_.left_alone.contains(expr.location.offset) ||
        !copies_faithfully(module_.prolog_of(expr)))
        return visit_operands(expr);
    Nodes fresh = Nodes::leaf(add({&expr, nullptr, expr.location.offset}));
    fresh.is_fresh = true;
    return fresh;
}

Nodes Composer::visit_variable(const Expr& use) {
    const Variable& variable = variable_of(use);
    if (const auto known = meanings_.find(&variable); known != meanings_.end()) {
        const Meaning meaning = known->second;
        if (const auto* node = std::get_if<const Unbuilt*>(&meaning))
            return at(**node);
        Nodes nodes = visit(*copy(*std::get<const Expr*>(meaning)));
        nodes.is_fresh = false;
        return nodes;
    }
    for (const auto& [view, document] : links_.views) {
        const Expr* value = module_.globals[document->slot].value.expr;
        if (document == &variable && !fallbacks_.left_alone.contains(use.location.offset) &&
            can_be_unbuilt(*value) && copies_faithfully(module_.prolog_of(*value)))
            return Nodes::leaf(add({value, nullptr, use.location.offset}));
    }
    if (!variable.is_global || !variable.name || variable.type)
        return visit_operands(use);

    // A global that holds a view's nodes, like a let clause.
    const VariableDeclaration& global = module_.globals[variable.slot];
    const Expr* value = global.is_external ? nullptr : global.value.expr;
    if (!value || reads_focus(*value) || may_construct(*value) || !entered_globals_.insert(&variable).second)
        return visit_operands(use);
    Nodes nodes = visit(*copy(*value));
    entered_globals_.erase(&variable);
    return nodes.leaves().empty() ? visit_operands(use) : nodes;
}

// A function that only picks among its first argument's items.
Nodes Composer::visit_picker(const Expr& call) {
    Nodes input = visit_input(call[0]);
    if (input.kind == Nodes::Kind::plain)
        return Nodes::plain(rewrite_around(call, input.expr));
    const bool keeps_all = calls(call, Builtin::keeps_items);
    if (const Unbuilt* node = input.only(); node && keeps_all && !node->is_copy)
        return input;
    const std::vector<const Unbuilt*> leaves = input.leaves();
    const bool is_single = !called_builtin(call)->signature().result.allows_many();
    Nodes result = copies_of(*leaves[0], rewrite_around(call, emit(input, Use::copy)), is_single);
    result.is_in_order = is_single || (input.is_in_order && leaves.size() == 1 && !leaves[0]->may_nest &&
                                       !calls(call, Builtin::reorders));
    return result;
}

// Of something that the query looks into. A constructor of its own is worth composing only over tables.
Nodes Composer::visit_input(const Expr& expr) {
    Nodes nodes = visit(expr);
    const std::vector<const Unbuilt*> leaves = nodes.leaves();
    if (!leaves.empty() && leaves.size() == nodes.ends().size() && (!nodes.is_fresh || reads_documents(expr)))
        return nodes;
    return {.kind = Nodes::Kind::plain, .expr = emit(nodes, Use::nodes)};
}

bool Composer::reads_documents(const Expr& expr) const {
    return any_expr(expr, [&](const Expr& part) {
        if (part.kind != ExprKind::variable)
            return is_scan(part);
        const auto is_named = [&](const auto& view) { return is_use_of(part, *view.second); };
        return meanings_.contains(&variable_of(part)) || types_.of(part).nodes ||
               std::any_of(links_.views.begin(), links_.views.end(), is_named);
    });
}

Nodes Composer::visit_operands(const Expr& expr) {
    return visit_around(expr, nullptr);
}

// Nodes that it only hands on, as a switch does, are built.
Nodes Composer::visit_around(const Expr& expr, Expr* first) {
    const Unbuilt* passed = nullptr;
    Expr* result = rewrite_around(expr, first, &passed);
    return passed ? copies_of(*passed, result) : Nodes::plain(result);
}

// A copy of the expression with its operands rewritten, or with that first one.
Expr* Composer::rewrite_around(const Expr& expr, Expr* first, const Unbuilt** passed) {
    Expr* result = module_.add_expr(expr);
    const Unbuilt* const focus = focus_;
    if (first)
        result->operands[0] = first;
    for (std::size_t index = first ? 1 : 0; index < expr.operands.size(); ++index) {
        focus_ = has_own_focus(expr, index) ? nullptr : focus;
        const Nodes operand = visit(expr[index]);
        const bool is_built =
            passed && passes_on(expr, index) && !operand.is_fresh && !operand.leaves().empty();
        if (is_built)
            *passed = operand.leaves()[0];
        result->operands[index] = emit(operand, is_built || takes_copies(expr, index, operand)
                                                    ? Use::copy
                                                    : operand_use(expr, index, Use::nodes));
    }
    focus_ = focus;
    const Builtin* builtin = expr.kind == ExprKind::call ? expr.as<Callee>().builtin : nullptr;
    if (focus_ && (expr.kind == ExprKind::function_ref || (builtin && builtin->has(Builtin::uses_focus))))
        throw GiveUp(focus_->origin);
    return result;
}

Nodes Composer::with_focus(const Unbuilt& node, const Expr& expr) {
    const Unbuilt* const outer = std::exchange(focus_, &node);
    Nodes result = visit(*copy(expr));
    focus_ = outer;
    return result;
}

// N/E and N ! E: E for each of the nodes. A path would also sort, so what E gives must not need that.
Nodes Composer::visit_path(const Expr& path) {
    const Nodes input = visit_input(path[0]);
    if (input.kind == Nodes::Kind::plain)
        return visit_around(path, input.expr);
    if (uses_position(path[1]))
        give_up(input);
    if (path.kind == ExprKind::path && !needs_no_sorting(path[1]))
        return follow_in_built(input, path[1]);
    Nodes result = input.map([&](const Nodes& end) {
        std::vector<Expr*> clauses;
        Nodes items = with_focus(each(*end.node, clauses), path[1]);
        return Nodes::loop(std::move(clauses), std::move(items));
    });
    result.is_in_order = result.is_fresh = false;
    return result;
}

// The conversions of an inlined function need no nodes where they cannot fail.
Nodes Composer::visit_coerce(const Expr& coerce) {
    const auto& type = coerce.as<SequenceType>();
    Nodes nodes = visit(coerce[0]);
    const std::vector<const Unbuilt*> leaves = nodes.leaves();
    const Unbuilt* only = nodes.only();
    const bool is_one = only && !only->is_copy;
    const auto passes = [&](const Unbuilt* node) {
        const std::optional<Nodes> match = matching(*node, type.node);
        return match && match->node == node;
    };
    if (type.kind == ItemKind::node && (is_one || type.occurrence == Occurrence::zero_or_more) &&
        !leaves.empty() && leaves.size() == nodes.ends().size() &&
        std::all_of(leaves.begin(), leaves.end(), passes))
        return nodes;
    if (type.kind != ItemKind::atomic && !nodes.is_fresh && !leaves.empty())
        return copies_of(*leaves[0], rewrite_around(coerce, emit(nodes, Use::copy)), !type.allows_many());
    return Nodes::plain(rewrite_around(coerce, emit(nodes, operand_use(coerce, 0, Use::nodes))));
}

}  // namespace xq
