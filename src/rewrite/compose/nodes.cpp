#include "eval/traits.h"
#include "rewrite/compose/composer.h"
#include "syntax/walk.h"
#include "xdm/host.h"

namespace xq {
namespace {

// As happens to a condition on a path that one branch of a view lacks. That branch then needs no statement.
bool is_surely_false(const Expr& test) {
    check_stack();
    const auto any_operand = [&](bool (*is)(const Expr&)) { return is(test[0]) || is(test[1]); };
    switch (test.kind) {
    case ExprKind::general_compare:
    case ExprKind::value_compare:
        return any_operand(is_empty_sequence);
    case ExprKind::logical_and:
        return any_operand(is_surely_false);
    case ExprKind::logical_or:
        return is_surely_false(test[0]) && is_surely_false(test[1]);
    case ExprKind::call:
        if (twin_of(test).is_search() && test.operands.size() == 2)
            return is_empty_sequence(test[0]) && test[1].kind == ExprKind::literal &&
                   !test[1].as<Atomic>().to_string().empty();
        return calls(test, {"false"}) || (calls(test, {"exists", "boolean"}) && is_empty_sequence(test[0]));
    default:
        return is_empty_sequence(test);
    }
}

bool lies_in(const Unbuilt* node, const Unbuilt* ancestor) {
    while (node && node->parent != ancestor)
        node = node->parent;
    return node != nullptr;
}

}  // namespace

Nodes Nodes::leaf(const Unbuilt& node) {
    return {.kind = Kind::leaf, .node = &node};
}

Nodes Nodes::plain(Expr* expr) {
    if (expr->kind == ExprKind::sequence && expr->operands.empty())
        return {};
    return {.kind = Kind::plain, .expr = expr};
}

Nodes Nodes::list(std::vector<Nodes> parts) {
    std::erase_if(parts, [](const Nodes& part) { return part.is_empty(); });
    return parts.size() == 1 ? std::move(parts[0]) : Nodes{.parts = std::move(parts)};
}

Nodes Nodes::inside(const Unbuilt& node, Nodes body) {
    return body.is_empty() ? Nodes{} : Nodes{.kind = Kind::inside, .node = &node, .parts = {std::move(body)}};
}

Nodes Nodes::loop(std::vector<Expr*> clauses, Nodes body) {
    if (clauses.empty() || body.is_empty())
        return body;
    if (std::any_of(clauses.begin(), clauses.end(), [](const Expr* clause) {
            return clause->kind == ExprKind::where_clause && is_surely_false((*clause)[0]);
        }))
        return {};
    return {.kind = Kind::loop, .clauses = std::move(clauses), .parts = {std::move(body)}};
}

Nodes Nodes::branch(Expr* condition, Nodes then, Nodes otherwise) {
    if (is_surely_false(*condition))
        return otherwise;
    if (then.is_empty() && otherwise.is_empty())
        return {};
    return {.kind = Kind::branch, .expr = condition, .parts = {std::move(then), std::move(otherwise)}};
}

std::vector<const Nodes*> Nodes::ends() const {
    check_stack();
    if (kind == Kind::leaf || kind == Kind::plain)
        return {this};
    std::vector<const Nodes*> all;
    for (const Nodes& part : parts) {
        const std::vector<const Nodes*> more = part.ends();
        all.insert(all.end(), more.begin(), more.end());
    }
    return all;
}

std::vector<const Unbuilt*> Nodes::leaves() const {
    std::vector<const Unbuilt*> all;
    for (const Nodes* end : ends()) {
        if (end->node)
            all.push_back(end->node);
    }
    return all;
}

const Unbuilt* Nodes::only() const {
    const Nodes* innermost = this;
    while (innermost->kind == Kind::inside)
        innermost = innermost->parts.data();
    return innermost->kind == Kind::leaf ? innermost->node : nullptr;
}

bool Nodes::has_loop() const {
    check_stack();
    return kind == Kind::loop || std::ranges::any_of(parts, &Nodes::has_loop);
}

bool Nodes::may_nest() const {
    const std::vector<const Unbuilt*> all = leaves();
    return std::ranges::any_of(all, [&](const Unbuilt* node) {
        return node->may_nest ||
               std::ranges::any_of(all, [&](const Unbuilt* other) { return lies_in(node, other); });
    });
}

// What comes to nothing is dropped, with the loops and conditions that lead only to it.
Nodes Nodes::map(const std::function<Nodes(const Nodes&)>& replace) const {
    check_stack();
    if (kind == Kind::leaf || kind == Kind::plain)
        return replace(*this);
    std::vector<Nodes> mapped;
    mapped.reserve(parts.size());
    for (const Nodes& part : parts)
        mapped.push_back(part.map(replace));
    switch (kind) {
    case Kind::inside:
        return inside(*node, std::move(mapped[0]));
    case Kind::loop:
        return loop(clauses, std::move(mapped[0]));
    case Kind::branch:
        return branch(expr, std::move(mapped[0]), std::move(mapped[1]));
    default:
        return list(std::move(mapped));
    }
}

}  // namespace xq
