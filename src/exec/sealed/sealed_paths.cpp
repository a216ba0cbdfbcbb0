#include "exec/sealed/sealed_paths.h"

#include <set>

#include "catalog/scans.h"
#include "rewrite/expr_builder.h"
#include "syntax/walk.h"

namespace xq {
namespace {

std::vector<const ViewNode*> nodes_reached(const ViewNode& document, const Expr& path) {
    check_stack();
    if (path.operands.empty())
        return {&document};
    std::vector<const ViewNode*> input = nodes_reached(document, path[0]);
    if (path.kind == ExprKind::filter)
        return input;
    std::set<const ViewNode*> reached;
    for (const ViewNode* origin : input) {
        for (const ViewNode* node : follow(*origin, path.as<Step>().axis, path.as<Step>().test))
            reached.insert(node);
    }
    return {reached.begin(), reached.end()};
}

bool is_child_of_document(const Expr& path) {
    return path.kind == ExprKind::step && path.as<Step>().axis == Axis::child &&
           operator_of<SealedView>(path[0]);
}

class PathInliner {
public:
    explicit PathInliner(Module& module) : module_(module), bodies_(reachable_bodies(module)) {
        // These take a variable, and no other expression.
        for (const Body* body : bodies_) {
            for_each_expr(*body->expr, [&](const Expr& expr) {
                if (expr.kind != ExprKind::group_clause && expr.kind != ExprKind::inline_function)
                    return;
                for (const Expr* operand : expr.operands) {
                    if (operand->kind == ExprKind::variable)
                        kept_.insert(&variable_of(*operand));
                }
            });
        }
    }

    void run() {
        for (VariableDeclaration& global : module_.globals) {
            if (!global.value.expr || global.is_external)
                continue;
            visit(global.value.expr, global.value);
            note(*global.variable, *global.value.expr);
        }
        for (Body* body : bodies_)
            visit(body->expr, *body);
    }

private:
    bool note(const Variable& variable, const Expr& value) {
        if (variable.type || kept_.contains(&variable) || !is_bare_sealed_path(value))
            return false;
        paths_[&variable] = &value;
        return true;
    }

    void visit(Expr*& expr, Body& body) {
        check_stack();
        for (Expr*& operand : expr->operands)
            visit(operand, body);
        if (expr->kind == ExprKind::let_clause && note(*expr->variables[0], (*expr)[0])) {
            expr->operands[0] = ExprBuilder(module_, *expr).make(ExprKind::sequence);
        } else if (expr->kind == ExprKind::variable && paths_.contains(&variable_of(*expr))) {
            Renaming none;
            expr = copy_expr(module_, body, *paths_[&variable_of(*expr)], none);
        }
    }

    Module& module_;
    std::vector<Body*> bodies_;
    std::set<const Variable*> kept_;
    std::map<const Variable*, const Expr*> paths_;
};

}  // namespace

const Expr& path_origin(const Expr& path) {
    const Expr* link = &path;
    while (link->kind == ExprKind::step || link->kind == ExprKind::filter)
        link = link->operands[0];
    return *link;
}

const StoredQuery* sealed_origin(const Expr& path) {
    const auto* sealed = operator_of<SealedView>(path_origin(path));
    return sealed ? &sealed->view : nullptr;
}

bool is_bare_sealed_path(const Expr& expr) {
    const Expr* link = &expr;
    while (link->kind == ExprKind::step && link->operands.size() == 1)
        link = link->operands[0];
    return operator_of<SealedView>(*link) != nullptr;
}

bool gives_inner_elements(const Expr& path) {
    const Expr* last = &path;
    while (last->kind == ExprKind::filter)
        last = last->operands[0];
    return last->kind == ExprKind::step && last->as<Step>().test.kind == NodeKind::element &&
           !is_child_of_document(*last);
}

bool may_give_nested_nodes(const OpenViews& views, const Expr& path) {
    bool keeps_depth = true;
    for (const Expr* link = &path; !link->operands.empty(); link = link->operands[0])
        keeps_depth &= link->kind == ExprKind::filter || link->as<Step>().axis == Axis::child;
    return !keeps_depth && may_nest(nodes_reached(*views.at(sealed_origin(path)).tree, path));
}

bool steps_from_nested_nodes(const OpenViews& views, const Expr& path) {
    for (const Expr* link = &path; !link->operands.empty(); link = link->operands[0]) {
        const Expr& input = (*link)[0];
        if (link->kind == ExprKind::step && input.operands.size() > 1 && may_give_nested_nodes(views, input))
            return true;
    }
    return false;
}

bool is_only_root(const OpenViews& views, const Expr& path) {
    return is_child_of_document(path) && views.at(sealed_origin(path)).has_one_root;
}

void inline_sealed_paths(Module& module) {
    PathInliner(module).run();
}

}  // namespace xq
