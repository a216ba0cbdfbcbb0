// Paths, the simple map operator, and the set operations on nodes.
#include <fmt/core.h>

#include "eval/paths.h"
#include "eval/predicates.h"
#include "eval/types.h"

namespace xq {
namespace {

class SimpleMapIterator final : public ExprIterator {
public:
    SimpleMapIterator(const Expr& expr, Frame& frame, const Focus& focus)
        : ExprIterator(expr, frame, focus),
          input_(open_focus_items(expr[0], reads_context_size(expr[1]), frame, focus)) {}

private:
    std::optional<Item> advance() override {
        for (;;) {
            if (std::optional<Item> item = output_.next())
                return item;
            current_ = input_.next();
            if (!current_)
                return std::nullopt;
            output_ = ItemSource(expr_[1], frame_, {&*current_, ++position_, input_.size()});
        }
    }

    ItemSource input_;
    std::optional<Item> current_;
    std::size_t position_ = 0;
    ItemSource output_;
};

Sequence evaluate_node_set(const Expr& expr, Frame& frame, const Focus& focus) {
    Sequence nodes = evaluate(expr, frame, focus);
    for (const Item& item : nodes) {
        if (!item.is_node())
            throw Error("XPTY0004", fmt::format("operand of union, intersect or except must be nodes, not {}",
                                                describe_type(item)))
                .at(expr.location);
    }
    sort_in_document_order(nodes);
    return nodes;
}

}  // namespace

const Node& require_origin(const Item& item, const Expr& input) {
    if (item.is_node())
        return item.node();
    if (input.kind == ExprKind::context_item)
        throw Error("XPTY0020",
                    fmt::format("a step needs a node as the context item, not {}", describe_type(item)));
    throw Error("XPTY0019", fmt::format("left side of \"/\" must be nodes, not {}", describe_type(item)))
        .with_hint("Use \"!\" to map over other items.")
        .at(input.location);
}

Sequence evaluate_root(const Expr& expr, Frame& frame, const Focus& focus) {
    Sequence roots;
    for (const Item& item : evaluate(expr[0], frame, focus)) {
        Node root = with_document(require_origin(item, expr[0])).root();
        if (root.kind() != NodeKind::document)
            throw Error("XPDY0050", "a path starts with \"/\", but the context node is not in a document")
                .with_hint("Start the path with \"./\" or \"root()\".");
        roots.push_back(std::move(root));
    }
    return roots;
}

Sequence evaluate_path(const Expr& expr, Frame& frame, const Focus& focus) {
    ItemSource origins = open_focus_items(expr[0], reads_context_size(expr[1]), frame, focus);
    NodePile pile;
    Sequence values;
    std::size_t position = 0;
    while (const std::optional<Item> origin = origins.next()) {
        require_origin(*origin, expr[0]);
        for (const Item& item : evaluate(expr[1], frame, {&*origin, ++position, origins.size()})) {
            check_interrupts();
            (item.is_node() ? pile.nodes() : values).push_back(item);
        }
        if (!values.empty() && !pile.nodes().empty())
            throw Error("XPTY0018", "last step of a path gives both nodes and other items")
                .with_hint("Use \"!\" in place of the last \"/\".");
        pile.trim();
    }
    return values.empty() ? pile.finish() : values;
}

Sequence evaluate_simple_map(const Expr& expr, Frame& frame, const Focus& focus) {
    ItemSource input = open_focus_items(expr[0], reads_context_size(expr[1]), frame, focus);
    Sequence result;
    std::size_t position = 0;
    while (const std::optional<Item> item = input.next())
        result.append(evaluate(expr[1], frame, {&*item, ++position, input.size()}));
    return result;
}

std::unique_ptr<Iterator> iterate_simple_map(const Expr& expr, Frame& frame, const Focus& focus) {
    return std::make_unique<SimpleMapIterator>(expr, frame, focus);
}

Sequence evaluate_set_operation(const Expr& expr, Frame& frame, const Focus& focus) {
    const Sequence left = evaluate_node_set(expr[0], frame, focus);
    const Sequence right = evaluate_node_set(expr[1], frame, focus);
    Sequence result;
    auto one = left.begin();
    auto other = right.begin();
    while (one != left.end() || other != right.end()) {
        check_interrupts();
        const int order = one == left.end()      ? 1
                          : other == right.end() ? -1
                                                 : document_order(one->node(), other->node());
        if (expr.kind == ExprKind::node_union ||
            (expr.kind == ExprKind::node_intersect ? order == 0 : order < 0))
            result.push_back(order <= 0 ? *one : *other);
        if (order <= 0)
            ++one;
        if (order >= 0)
            ++other;
    }
    return result;
}

}  // namespace xq
