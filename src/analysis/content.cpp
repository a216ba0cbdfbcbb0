#include "analysis/content.h"

#include <algorithm>
#include <unordered_set>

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

Content many(Content content) {
    content.is_single = content.is_ordered = content.is_flat = content.is_in_rows = false;
    content.root = nullptr;
    return content;
}

// Some of its items, in whatever order.
Content picked(const Content& content) {
    Content result = many(content);
    result.is_single = content.is_single;
    return result;
}

Content either(const Content& left, const Content& right) {
    if (left.kinds == 0 || right.kinds == 0)
        return picked(left.kinds == 0 ? right : left);
    return {.kinds = left.kinds | right.kinds};
}

Content whole_scan(const ViewNode& node, bool is_single) {
    Content content = Content::of_nodes({&node});
    content.is_single = is_single;
    content.is_ordered = content.is_flat = true;
    content.is_in_rows = node.stored != nullptr;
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

Content Content::of_nodes(std::vector<const ViewNode*> nodes) {
    Content content;
    if (std::ranges::none_of(nodes, &ViewNode::is_open)) {
        content.kinds = 0;
        for (const ViewNode* node : nodes)
            content.kinds |= kinds_of(node->kind);
        if (nodes.size() == 1 && nodes[0]->name)
            content.name = nodes[0]->name;
    }
    content.nodes = std::move(nodes);
    return content;
}

bool Content::are_tuples() const {
    const ViewNode* only = nodes && nodes->size() == 1 ? nodes->front() : nullptr;
    return only && only->is_repeated && !only->column && !only->stored && !only->is_open;
}

void ContentAnalysis::learn(const Expr& expr) {
    for_each_expr(expr, [&](const Expr& part) { learn_clause(part); });
}

// A loop that was cut in two binds its variable twice, and the inner one says more.
void ContentAnalysis::learn_clause(const Expr& clause) {
    for (std::size_t index = 0; index < clause.variables.size(); ++index)
        definitions_[clause.variables[index]] = {&clause, index};
}

Content ContentAnalysis::of(const Expr& expr) const {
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
        return of(expr[0]);
    case ExprKind::node_except:
    case ExprKind::node_intersect:
        return picked(of(expr[0]));
    case ExprKind::path:
        if (const std::optional<PathStep> step = path_step(expr)) {
            if (const Content input = of(*step->input); input.nodes)
                return take_step(input, step->step, budgets_);
        }
        return many(of(expr[1]));
    case ExprKind::simple_map:
        return many(of(expr[1]));
    case ExprKind::flwor:
        return of_flwor(expr);
    case ExprKind::coerce:
        return of_type(expr.as<SequenceType>());
    case ExprKind::call: {
        const Callee& callee = expr.as<Callee>();
        if (is_partial_application(expr))
            return {};
        if (calls(expr, Builtin::picks_items))
            return picked(of(expr[0]));
        return of_type(callee.builtin ? callee.builtin->signature().result
                                      : callee.declared->result_type.value_or(SequenceType{}));
    }
    case ExprKind::planned:
        return of_planned(expr);
    default:
        return {};
    }
}

Content ContentAnalysis::of_variable(const Variable& variable) const {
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
    } else if (clause->kind == ExprKind::for_clause) {
        content = of((*clause)[0]);
        content.is_single = content.is_ordered = content.is_flat = true;
        content.root = &variable;
    } else if (clause->kind == ExprKind::let_clause) {
        // The evaluator holds any other value, and SQL cannot start from that.
        content = of((*clause)[0]);
        content.is_in_rows &= content.stays_in_row();
    }
    return known_[&variable] = content;
}

Content ContentAnalysis::of_step(const Expr& step) const {
    const auto& [axis, test, may_skip_root] = step.as<Step>();
    const std::optional<PathStep> downward = path_step(step);
    Content input = of(downward ? *downward->input : step[0]);
    if (is_sorting_step(step)) {
        input.is_ordered = true;
        input.is_flat = input.is_flat || (input.nodes && !may_nest(*input.nodes));
        return input;
    }

    Content content;
    if (input.nodes && downward) {
        content = take_step(input, downward->step, budgets_);
    } else if (input.nodes && !may_skip_root) {
        std::vector<const ViewNode*> reached;
        std::unordered_set<const ViewNode*> seen;
        for (const ViewNode* origin : *input.nodes) {
            for (const ViewNode* node : follow(*origin, axis, test)) {
                if (seen.insert(node).second)
                    reached.push_back(node);
            }
        }
        content = Content::of_nodes(std::move(reached));
    }
    if (content.nodes && std::ranges::none_of(*content.nodes, &ViewNode::is_open) &&
        (content.name || content.kinds == 0))
        return content;
    if (test.kind || axis == Axis::child || axis == Axis::descendant || axis == Axis::attribute)
        content.kinds &= axis == Axis::attribute ? Content::attributes : Content::kinds_of(test.kind);
    if (test.name.uri && test.name.local && !may_skip_root)
        content.name = QName(*test.name.uri, "", *test.name.local);
    return content;
}

// Loops keep document order while each looks inside the node of the one before, and those do not nest.
Content ContentAnalysis::of_flwor(const Expr& flwor) const {
    Content result = of(*flwor.operands.back());
    if (!result.is_in_rows)
        return many(std::move(result));
    const Variable* innermost = nullptr;
    const Variable* root = result.root;
    bool is_ordered = true;
    bool is_flat = true;
    for (const Expr* clause : std::span(flwor.operands).first(flwor.operands.size() - 1)) {
        if (clause->kind == ExprKind::where_clause || clause->kind == ExprKind::let_clause)
            continue;
        const Content domain = clause->kind == ExprKind::for_clause ? of((*clause)[0]) : Content();
        is_ordered &=
            domain.is_in_rows && domain.is_ordered && is_flat && (!innermost || domain.root == innermost);
        is_flat = domain.is_in_rows && domain.is_flat;
        result.is_single = false;
        if (domain.is_in_rows && !innermost)
            root = domain.root;
        if (domain.is_in_rows)
            innermost = clause->variables[0];
    }
    if (innermost)
        is_ordered &= result.root == innermost && (is_flat || is_use_of(*flwor.operands.back(), *innermost));
    result.root = root;
    result.is_ordered &= is_ordered;
    result.is_flat &= result.is_ordered && is_flat;
    return result;
}

Content ContentAnalysis::of_planned(const Expr& expr) const {
    if (const Scan* scan = operator_of<Scan>(expr)) {
        const ViewTree& tree = scan->view.tree;
        return scan->level == Scan::Level::tuples
                   ? whole_scan(tree.tuple(), false)
                   : whole_scan(scan->level == Scan::Level::root ? tree.root() : tree.document(), true);
    }
    if (const auto* scan = operator_of<StoredScan>(expr))
        return whole_scan(scan->view.tree().document(), scan->document.has_value());
    if (const auto* known = operator_of<OperatorOfKnownContent>(expr))
        return known->content();
    // An island, or a loop over a stream.
    return operator_of<NamedDocument>(expr) || expr.operands.empty() ? Content{} : many(of(expr[0]));
}

}  // namespace xq
