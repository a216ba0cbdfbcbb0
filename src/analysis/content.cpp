#include "analysis/content.h"

#include "analysis/domains.h"
#include "analysis/uses.h"
#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {
namespace {

Content of_type(const SequenceType& type) {
    Content content;
    content.is_single = !type.allows_many();
    if (type.kind == ItemKind::atomic)
        content.kinds = Content::atomics;
    else if (type.kind == ItemKind::node && type.node.kind)
        content.kinds = Content::kinds_of(type.node.kind);
    return content;
}

Content of_view_nodes(std::vector<const ViewNode*> nodes, Content content = {}) {
    const auto is_open = [](const ViewNode* node) { return node->is_open; };
    if (std::none_of(nodes.begin(), nodes.end(), is_open)) {
        content.kinds = 0;
        for (const ViewNode* node : nodes)
            content.kinds |= Content::kinds_of(node->kind);
        if (nodes.size() == 1 && nodes[0]->name)
            content.name = nodes[0]->name;
    }
    content.nodes = std::move(nodes);
    return content;
}

Content either(const Content& left, const Content& right) {
    if (left.kinds == 0 || right.kinds == 0)
        return left.kinds == 0 ? right : left;
    return {.kinds = left.kinds | right.kinds};
}

Content many(Content content) {
    content.is_single = false;
    return content;
}

}  // namespace

unsigned Content::kinds_of(std::optional<NodeKind> kind) {
    constexpr unsigned any_child = elements | text_nodes | remarks;
    if (!kind)
        return any_child;
    switch (*kind) {
    case NodeKind::element:
        return elements;
    case NodeKind::attribute:
        return attributes;
    case NodeKind::text:
        return text_nodes;
    case NodeKind::comment:
    case NodeKind::processing_instruction:
        return remarks;
    default:
        return anything;
    }
}

void ContentTypes::learn(const Expr& expr) {
    for_each_expr(expr, [&](const Expr& part) {
        for (std::size_t index = 0; index < part.variables.size(); ++index) {
            // A loop that was cut in two binds its variable twice, and the inner one says more.
            definitions_[part.variables[index]] = {&part, index};
        }
    });
}

Content ContentTypes::of(const Expr& expr) const {
    check_stack();
    if (is_constructor(expr)) {
        if (expr.kind == ExprKind::document)
            return {};
        const auto* construction = std::get_if<Construction>(&expr.detail);
        Content content = {.kinds = Content::kinds_of(constructed_kind(expr)), .is_single = true};
        if (construction && construction->name)
            content.name = construction->name;
        return content;
    }
    if (expr.kind == ExprKind::literal || expr.kind == ExprKind::cast ||
        expr.kind == ExprKind::string_constructor ||
        (expr.kind >= ExprKind::range && expr.kind <= ExprKind::logical_or))
        return {.kinds = Content::atomics};
    switch (expr.kind) {
    case ExprKind::variable:
        return of_variable(variable_of(expr));
    case ExprKind::sequence:
    case ExprKind::node_union: {
        Content content = {.kinds = 0};
        for (const Expr* item : expr.operands)
            content = either(content, of(*item));
        return many(content);
    }
    case ExprKind::conditional:
        return either(of(expr[1]), of(expr[2]));
    case ExprKind::step:
        return of_step(expr);
    case ExprKind::filter:
    case ExprKind::node_except:
    case ExprKind::node_intersect:
        return of(expr[0]);
    case ExprKind::path:
    case ExprKind::simple_map:
    case ExprKind::flwor:
        return many(of(*expr.operands.back()));
    case ExprKind::coerce:
        return of_type(expr.as<SequenceType>());
    case ExprKind::call: {
        const Callee& callee = expr.as<Callee>();
        if (is_partial_application(expr))
            return {};
        if (calls(expr, Builtin::picks_items))
            return of(expr[0]);
        return of_type(callee.builtin ? callee.builtin->signature().result
                                      : callee.declared->result_type.value_or(SequenceType{}));
    }
    case ExprKind::planned:
        return of_planned(expr);
    default:
        return {};
    }
}

Content ContentTypes::of_variable(const Variable& variable) const {
    const auto found = definitions_.find(&variable);
    if (found == definitions_.end())
        return {};
    if (const auto [known, is_new] = known_.try_emplace(&variable); !is_new)
        return known->second;

    const auto& [clause, index] = found->second;
    const bool is_number =
        clause->kind == ExprKind::count_clause || (clause->kind == ExprKind::for_clause && index > 0);
    const bool is_key =
        clause->kind == ExprKind::group_clause && index < clause->as<GroupOptions>().collations.size();
    Content content;
    if (is_number || is_key) {
        content = {.kinds = Content::atomics, .is_single = true};
    } else if (clause->kind == ExprKind::group_clause) {
        content = many(of((*clause)[index]));
    } else if (clause->kind == ExprKind::for_clause || clause->kind == ExprKind::let_clause) {
        content = of((*clause)[0]);
        content.is_single |= clause->kind == ExprKind::for_clause;
    }
    return known_[&variable] = content;
}

Content ContentTypes::of_step(const Expr& step) const {
    const auto& [axis, test, may_skip_root] = step.as<Step>();
    Content input = of(step[0]);
    if (is_sorting_step(step))
        return input;
    Content content;
    if (test.kind || axis == Axis::child || axis == Axis::descendant)
        content.kinds = Content::kinds_of(test.kind);
    if (axis == Axis::attribute)
        content.kinds = Content::attributes;
    if (test.name.uri && test.name.local && !may_skip_root)
        content.name = QName(*test.name.uri, "", *test.name.local);
    if (!input.nodes)
        return content;

    std::vector<const ViewNode*> reached;
    for (const ViewNode* origin : *input.nodes) {
        for (const ViewNode* node : follow(*origin, axis, test)) {
            if (std::find(reached.begin(), reached.end(), node) == reached.end())
                reached.push_back(node);
        }
    }
    const ViewNode* only = reached.size() == 1 ? reached[0] : nullptr;
    content.is_single = input.is_single && only && only->column &&
                        (!only->column->type->is_structured() || !only->parents[0]->column);
    return of_view_nodes(std::move(reached), content);
}

Content ContentTypes::of_planned(const Expr& expr) const {
    if (const Scan* scan = operator_of<Scan>(expr)) {
        const ViewTree& tree = scan->view.tree;
        return of_view_nodes({scan->level == Scan::Level::tuples ? &tree.tuple()
                              : scan->level == Scan::Level::root ? &tree.root()
                                                                 : &tree.document()});
    }
    if (const auto* known = operator_of<OperatorOfKnownContent>(expr))
        return known->content();
    // An island, or a loop over a stream.
    return operator_of<NamedDocument>(expr) || expr.operands.empty() ? Content{} : many(of(expr[0]));
}

}  // namespace xq
