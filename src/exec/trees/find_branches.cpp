#include "exec/trees/find_branches.h"

#include <map>
#include <tuple>

#include "analysis/content.h"
#include "exec/trees/pruned_tree.h"
#include "rewrite/expr_builder.h"
#include "rewrite/node_needs.h"
#include "syntax/walk.h"

namespace xq {
namespace {

// A downward step to elements, whose first condition is that an attribute equals a value.
struct KeyedStep {
    const NodeTest& element;
    const NodeTest& attribute;
    const Expr& comparison;
    const Expr& value;
};

bool is_named(const NodeTest& test, NodeKind kind) {
    return test.kind == kind && test.name.local && test.name.uri && !test.type;
}

bool is_downward_step(const Expr& expr) {
    return expr.kind == ExprKind::step && expr.as<Step>().axis <= Axis::descendant_or_self;
}

std::optional<KeyedStep> as_keyed_step(const Expr& step) {
    if (!is_downward_step(step) || step.operands.size() < 2 ||
        !is_named(step.as<Step>().test, NodeKind::element))
        return std::nullopt;
    const Expr* first = &step[1];
    while (first->kind == ExprKind::logical_and)
        first = first->operands[0];
    for (std::size_t side = 0; side < 2 && is_equality(*first); ++side) {
        const Expr& own = (*first)[side];
        if (own.kind == ExprKind::step && own.operands.size() == 1 && own[0].kind == ExprKind::context_item &&
            own.as<Step>().axis == Axis::attribute && is_named(own.as<Step>().test, NodeKind::attribute) &&
            own.as<Step>().test.name.uri->empty())
            return KeyedStep{step.as<Step>().test, own.as<Step>().test, *first, (*first)[1 - side]};
    }
    return std::nullopt;
}

class BranchFinder {
public:
    BranchFinder(Module& module, const Links& links, BaseViews& views)
        : module_(module), links_(links), views_(views), needs_(module_) {
        for (Body* body : reachable_bodies(module_)) {
            contents_.learn(*body->expr);
            for_each_expr(*body->expr, [&](Expr& expr) { note_variables(expr); });
        }
    }

    void narrow(Expr& step, const KeyedStep& keyed, Body& body) {
        if (needs_.of(step[0]) == Need::originals)
            return;
        // Nothing but this path may see the tree.
        Site site = {&body, &step, {}};
        Expr* tree = step.operands[0];
        for (;;) {
            const Variable* variable = tree->kind == ExprKind::variable ? &variable_of(*tree) : nullptr;
            if (is_downward_step(*tree) && tree->operands.size() == 1) {
                tree = tree->operands[0];
            } else if (is_held_for_one_use(variable)) {
                site.scope = definitions_.at(variable).flwor;
                tree = definitions_.at(variable).clause->operands[0];
            } else if (is_view_of_one_use(variable) && !has_free_locals(keyed.value)) {
                site.body = &module_.globals[variable->slot].value;
                tree = site.scope = site.body->expr;
            } else {
                break;
            }
        }
        if (is_known_before(keyed.value, *site.scope))
            prune_calls(*tree, keyed, site);
        if (!site.lets.empty())
            sites_.push_back(std::move(site));
    }

    // Last, since it moves expressions. A view's body stays a document constructor.
    void bind_values() {
        for (Site& site : sites_) {
            Expr& scope = site.scope->kind == ExprKind::document ? *site.scope->operands[0] : *site.scope;
            scope = *ExprBuilder(module_, scope).flwor(std::move(site.lets), module_.add_expr(scope));
        }
    }

private:
    struct Definition {
        Expr* flwor;
        Expr* clause;
    };

    // Where the value and the keys above it are computed.
    struct Site {
        Body* body;
        Expr* scope;
        std::vector<Expr*> lets;
    };

    void note_variables(Expr& expr) {
        if (expr.kind == ExprKind::variable)
            ++uses_[&variable_of(expr)];
        for (Expr* clause : expr.operands) {
            if (clause->kind == ExprKind::for_clause || clause->kind == ExprKind::let_clause)
                definitions_[clause->variables[0]] = {&expr, clause};
        }
    }

    // A name that is computed may be the view's too.
    bool is_view_of_one_use(const Variable* variable) const {
        const auto is_it = [&](const auto& view) { return view.second == variable; };
        return std::ranges::any_of(links_.views, is_it) && uses_.at(variable) == 1 && links_.computed.empty();
    }

    // A loop with a position, or one that does more than take the path, would miss the pruned roots.
    bool is_held_for_one_use(const Variable* variable) const {
        const auto known = definitions_.find(variable);
        if (known == definitions_.end() || uses_.at(variable) > 1 || variable->type)
            return false;
        const auto& [flwor, clause] = known->second;
        if (clause->kind == ExprKind::let_clause)
            return true;
        const Expr* result = flwor->operands.back();
        while (result->kind == ExprKind::step)
            result = result->operands[0];
        return clause->variables.size() == 1 && *(flwor->operands.end() - 2) == clause &&
               is_use_of(*result, *variable);
    }

    // And surely without an error.
    bool is_known_before(const Expr& value, const Expr& scope) const {
        return !any_expr(value, [&](const Expr& part) {
            switch (part.kind) {
            case ExprKind::literal:
            case ExprKind::sequence:
                return false;
            case ExprKind::step:
                return part.operands.size() > 1 || !contents_.of(part[0]).is_only(Content::elements);
            case ExprKind::variable:
                return any_expr(scope, [&](const Expr& binder) {
                    return std::ranges::count(binder.variables, &variable_of(part)) > 0;
                });
            default:
                return true;
            }
        });
    }

    void prune_calls(Expr& expr, const KeyedStep& keyed, Site& site) {
        check_stack();
        const bool holds_content = expr.kind == ExprKind::sequence || expr.kind == ExprKind::document ||
                                   is_element_that_fails(expr, keyed.element);
        if (holds_content) {
            for (Expr* part : expr.operands)
                prune_calls(*part, keyed, site);
        } else if (expr.kind == ExprKind::flwor) {
            prune_calls(*expr.operands.back(), keyed, site);
        } else if (expr.kind == ExprKind::call && expr.as<Callee>().declared &&
                   !is_partial_application(expr)) {
            prune_call(expr, keyed, site);
        }
    }

    std::optional<TreeFunction> tree_of(const Expr& call, const KeyedStep& keyed) const {
        for (std::size_t index = 0; index < call.operands.size(); ++index) {
            const Content argument = contents_.of(call[index]);
            if (!argument.are_tuples() || !argument.is_single || call[index].kind != ExprKind::variable)
                continue;
            std::optional<TreeFunction> tree =
                as_tree_function(*call.as<Callee>().declared, *views_.owner(*argument.nodes->front()),
                                 keyed.element, keyed.attribute);
            if (tree && tree->row == index)
                return tree;
        }
        return std::nullopt;
    }

    void prune_call(Expr& call, const KeyedStep& keyed, Site& site) {
        const std::optional<TreeFunction> tree = tree_of(call, keyed);
        if (!tree || !module_.prolog_of(keyed.comparison).default_collation.empty() ||
            !module_.prolog_of(*tree->function->body.expr).default_collation.empty())
            return;
        const ExprBuilder build(module_, call);
        const PrunedTree functions = prune_tree(module_, *tree, keyed.comparison);
        Variable& value = build.variable(*site.body);
        Variable& above = build.variable(*site.body);
        Renaming none;
        site.lets.push_back(build.let_clause(value, copy_expr(module_, *site.body, keyed.value, none)));
        site.lets.push_back(
            build.let_clause(above, call_of(module_, call, *functions.above, {build.use(value)})));
        std::vector<Expr*> arguments = call.operands;
        arguments.insert(arguments.end(), {build.use(value), build.use(above)});
        call = *call_of(module_, call, *functions.pruned, std::move(arguments));
    }

    Module& module_;
    const Links& links_;
    BaseViews& views_;
    NodeNeeds needs_;
    BudgetLog untold_;
    ContentAnalysis contents_{untold_};
    std::map<const Variable*, Definition> definitions_;
    std::map<const Variable*, std::size_t> uses_;
    std::vector<Site> sites_;
};

}  // namespace

void find_branches(Module& module, const Links& links, BaseViews& views) {
    if (module.functions.empty())
        return;
    std::vector<std::tuple<Expr*, KeyedStep, Body*>> steps;
    for (Body* body : reachable_bodies(module)) {
        for_each_expr(*body->expr, [&](Expr& expr) {
            if (const std::optional<KeyedStep> keyed = as_keyed_step(expr))
                steps.emplace_back(&expr, *keyed, body);
        });
    }
    if (steps.empty())
        return;
    BranchFinder finder(module, links, views);
    for (const auto& [step, keyed, body] : steps)
        finder.narrow(*step, keyed, *body);
    finder.bind_values();
}

}  // namespace xq
