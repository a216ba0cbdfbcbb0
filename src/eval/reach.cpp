#include "eval/reach.h"

#include <unordered_map>

#include "eval/dependence.h"
#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {
namespace {

// Whether it may go up or sideways from a node, other than by a leading "/", or tell where the node stands.
bool leaves_subtree(const Expr& expr) {
    if (expr.kind == ExprKind::step)
        return expr.as<Step>().axis > Axis::descendant_or_self;
    return expr.kind == ExprKind::planned || may_climb(expr);
}

// Follows the nodes of the context document through a query in which nothing leaves a subtree. A node that
// goes where it cannot be followed is kept whole, so it need be followed no further.
class Projector {
public:
    std::unique_ptr<Projection> project(Module& module, ResultUse use) {
        for (const Body* body : reachable_bodies(module)) {
            const Places result = follow(*body->expr, {document_.get()});
            if (body != &module.main || use == ResultUse::content)
                keep_whole(result);
        }
        spread_wildcards(*document_);
        return document_->is_whole ? nullptr : std::move(document_);
    }

private:
    using Places = std::vector<Projection*>;  // where the nodes of a value may be

    // Bounds the depth of the projection, and the time that the reader takes for each element.
    static constexpr std::size_t most_places = 200;

    Places follow(const Expr& expr, const Places& focus) {
        check_stack();
        switch (expr.kind) {
        case ExprKind::context_item:
            return focus;
        case ExprKind::root:
            follow(expr[0], focus);
            return {document_.get()};
        case ExprKind::variable:
            return variables_[&variable_of(expr)];
        case ExprKind::step:
            return follow_predicates(expr, take_step(follow(expr[0], focus), expr.as<Step>()));
        case ExprKind::filter:
            return follow_predicates(expr, follow(expr[0], focus));
        case ExprKind::path:
        case ExprKind::simple_map:
            return follow(expr[1], follow(expr[0], focus));
        case ExprKind::sequence:
        case ExprKind::node_union:
        case ExprKind::node_intersect:
        case ExprKind::node_except:
            return follow_operands(expr, focus, 0);
        case ExprKind::conditional:
            return follow_operands(expr, focus, 1);
        case ExprKind::flwor:
            return follow_operands(expr, focus, expr.operands.size() - 1);
        case ExprKind::for_clause:
        case ExprKind::let_clause:
        case ExprKind::some:
        case ExprKind::every:
            return follow_binding(expr, focus);
        case ExprKind::where_clause:
        case ExprKind::logical_and:
        case ExprKind::logical_or:
        case ExprKind::node_compare:
            return follow_operands(expr, focus, expr.operands.size());
        default:
            return follow_other(expr, focus);
        }
    }

    // Of the operands before `first_result`, it only counts which nodes there are.
    Places follow_operands(const Expr& expr, const Places& focus, std::size_t first_result) {
        Places result;
        for (std::size_t index = 0; index < expr.operands.size(); ++index) {
            for (Projection* place : follow(expr[index], focus)) {
                if (index >= first_result)
                    add(result, place);
            }
        }
        return result;
    }

    Places follow_predicates(const Expr& expr, Places places) {
        for (const Expr* predicate : std::span(expr.operands).subspan(1))
            follow(*predicate, places);
        return places;
    }

    Places follow_binding(const Expr& expr, const Places& focus) {
        const Places value = follow(expr[0], focus);
        if (expr.variables[0]->type)
            keep_whole(value);
        variables_[expr.variables[0]] = value;
        if (expr.operands.size() > 1)
            follow(expr[1], focus);
        return {};
    }

    Places follow_other(const Expr& expr, const Places& focus) {
        if (const Builtin* builtin = called_builtin(expr); builtin && builtin->ignores_content())
            return follow_operands(expr, focus, expr.operands.size());
        if (calls(expr, Builtin::picks_items)) {
            for (const Expr* bound : std::span(expr.operands).subspan(1))
                keep_whole(follow(*bound, focus));
            return follow(expr[0], focus);
        }
        if (own_focus_inputs(expr).item)
            keep_whole(focus);
        for (const Expr* operand : expr.operands)
            keep_whole(follow(*operand, focus));
        return {};
    }

    Places take_step(const Places& origins, const Step& step) {
        if (step.axis == Axis::attribute)
            return {};
        if (step.axis != Axis::child || step.test.kind != NodeKind::element || step.may_skip_root) {
            keep_whole(origins);
            return {};
        }
        Places children;
        for (Projection* origin : origins) {
            if (Projection* child = child_of(*origin, step.test.name.local))
                add(children, child);
        }
        return children;
    }

    // Null where the parent is kept whole.
    Projection* child_of(Projection& parent, const std::optional<std::string>& name) {
        if (parent.is_whole)
            return nullptr;
        const auto known =
            std::ranges::find_if(parent.named, [&](const auto& child) { return child->name == name; });
        if (known != parent.named.end())
            return known->get();
        if (!name && parent.others)
            return parent.others.get();
        if (++place_count_ > most_places) {
            parent.is_whole = true;
            return nullptr;
        }
        std::unique_ptr<Projection>& child = name ? parent.named.emplace_back() : parent.others;
        child = std::make_unique<Projection>(Projection{.name = name.value_or("")});
        return child.get();
    }

    // What "*" keeps, a child with a name of its own must keep too.
    void spread_wildcards(Projection& place) {
        for (const auto& child : place.named) {
            if (place.others)
                merge(*place.others, child.get());
            spread_wildcards(*child);
        }
        if (place.others)
            spread_wildcards(*place.others);
    }

    void merge(const Projection& origin, Projection* target) {
        if (!target)
            return;
        target->is_whole |= origin.is_whole;
        for (const auto& child : origin.named)
            merge(*child, child_of(*target, child->name));
        if (origin.others)
            merge(*origin.others, child_of(*target, std::nullopt));
    }

    static void add(Places& places, Projection* place) {
        if (std::ranges::find(places, place) == places.end())
            places.push_back(place);
    }

    static void keep_whole(const Places& places) {
        for (Projection* place : places)
            place->is_whole = true;
    }

    std::unique_ptr<Projection> document_ = std::make_unique<Projection>();
    std::size_t place_count_ = 0;
    std::unordered_map<const Variable*, Places> variables_;
};

}  // namespace

std::unique_ptr<Projection> project_context(Module& module, ResultUse use) {
    const auto declares_context = [](const Unit& unit) { return unit.context_item.has_value(); };
    const auto has_way_out = [](const Body* body) { return any_expr(*body->expr, leaves_subtree); };
    if (std::ranges::any_of(module.units, declares_context) ||
        std::ranges::any_of(reachable_bodies(module), has_way_out))
        return nullptr;
    return Projector().project(module, use);
}

std::optional<std::string> find_outside_input(Module& module) {
    if (!module.units[0].imports.empty())
        return "an imported module";
    if (module.units.size() > 1)
        return "an XML view";
    std::vector<const Expr*> waiting = {module.main.expr};
    if (module.context_item)
        waiting.push_back(module.context_item->value.expr);
    for (const VariableDeclaration& global : module.globals)
        waiting.push_back(global.value.expr);
    for (const FunctionDeclaration* function : module.functions)
        waiting.push_back(function->body.expr);
    while (!waiting.empty()) {
        check_interrupts();
        const Expr* expr = waiting.back();
        waiting.pop_back();
        if (!expr)
            continue;
        if (expr->kind == ExprKind::planned)
            return "a document of the database";
        if (reads_outside(*expr))
            return expr->as<Callee>().name.lexical() + "()";
        if (expr->kind == ExprKind::inline_function)
            waiting.push_back(expr->as<FunctionDeclaration*>()->body.expr);
        waiting.insert(waiting.end(), expr->operands.begin(), expr->operands.end());
    }
    return std::nullopt;
}

}  // namespace xq
