// Copy and modify, and the updating expressions.
#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>

#include "eval/construct/node_names.h"
#include "eval/construct/node_values.h"
#include "eval/kinds.h"
#include "eval/types.h"
#include "eval/update/pending_updates.h"
#include "xdm/array.h"

namespace xq {
namespace {

using Kind = Update::Kind;

// Updates travel as items, so FLWOR, conditionals and calls need to know nothing of them. The checks in
// update_check.h ensure that a modify clause gets only these, and that nothing else gets any.
struct UpdateItem final : FunctionItem {
    explicit UpdateItem(Update update) : FunctionItem({}, 0), update(std::move(update)) {}
    Update update;
};

Item pending(Update update) {
    return make_ref<UpdateItem>(std::move(update));
}

bool is_attribute(const Node& node) {
    return node.kind() == NodeKind::attribute;
}

// Turns items into nodes, as in the content of an element.
class Content {
public:
    static std::vector<Node> of(const Expr& expr, Frame& frame, const Focus& focus) {
        Content content;
        located(expr.location, [&] { content.add(evaluate(expr, frame, focus)); });
        content.end_text();
        return std::move(content.nodes_);
    }

private:
    void add(const Sequence& items) {
        for (const Item& item : items) {
            check_stack();
            if (item.is_atomic()) {
                atoms_.push_back(item);
            } else if (item.is_node()) {
                end_text();
                add_node(item.node());
            } else if (item.is_array()) {
                for (const Sequence& member : item.array().members())
                    add(member);
            } else {
                throw Error("XQTY0105", fmt::format("a node cannot contain {}", describe_type(item)));
            }
        }
    }

    void add_node(const Node& node) {
        if (node.kind() == NodeKind::namespace_node)
            throw Error("XPTY0004", "a namespace node cannot be inserted");
        if (node.kind() == NodeKind::document)
            for (std::uint32_t child = 1; child < node.tree().size(); child = node.tree().end(child))
                nodes_.push_back(node.at(child));
        else if (node.kind() != NodeKind::text || !node.string_value().empty())
            nodes_.push_back(node);
    }

    void end_text() {
        std::string text;
        append_spaced(text, std::exchange(atoms_, {}));
        if (text.empty())
            return;
        TreeBuilder builder;
        builder.add_text(text);
        nodes_.push_back(builder.finish());
    }

    std::vector<Node> nodes_;
    Sequence atoms_;  // since the last node
};

struct TargetRule {
    std::string_view action;
    std::string_view error_code;
    std::string_view wanted;
    std::initializer_list<NodeKind> kinds;
};

const TargetRule into_rule{
    "insert into", "XUTY0005", "element or document node", {NodeKind::element, NodeKind::document}};
const TargetRule beside_rule{
    "insert before or after",
    "XUTY0006",
    "element, text, comment or processing instruction",
    {NodeKind::element, NodeKind::text, NodeKind::comment, NodeKind::processing_instruction}};
const TargetRule replace_rule{"replace",
                              "XUTY0008",
                              "element, attribute, text, comment or processing instruction",
                              {NodeKind::element, NodeKind::attribute, NodeKind::text, NodeKind::comment,
                               NodeKind::processing_instruction}};
const TargetRule rename_rule{"rename",
                             "XUTY0012",
                             "element, attribute or processing instruction",
                             {NodeKind::element, NodeKind::attribute, NodeKind::processing_instruction}};

Node evaluate_target(const Expr& update, const TargetRule& rule, Frame& frame, const Focus& focus) {
    const Expr& expr = *update.operands.back();
    const Sequence target = evaluate(expr, frame, focus);
    if (target.size() == 1 && target.front().is_node() &&
        std::find(rule.kinds.begin(), rule.kinds.end(), target.front().node().kind()) != rule.kinds.end())
        return target.front().node();
    throw Error(
        target.empty() ? "XUDY0027" : rule.error_code,
        fmt::format("target of {} must be one {}, not {}", rule.action, rule.wanted, describe(target)))
        .with_hint(target.size() == 1
                       ? ""
                       : "To change each of any number of nodes, write: for $n in ... return ...")
        .at(expr.location);
}

Kind insert_kind(InsertPosition position) {
    switch (position) {
    case InsertPosition::first:
        return Kind::insert_first;
    case InsertPosition::last:
        return Kind::insert_last;
    case InsertPosition::before:
        return Kind::insert_before;
    case InsertPosition::after:
        return Kind::insert_after;
    default:
        return Kind::insert_into;
    }
}

Node evaluate_copy(const Expr& source, CopyMode mode, Frame& frame, const Focus& focus) {
    const Sequence value = evaluate(source, frame, focus);
    if (value.size() != 1 || !value.front().is_node())
        throw Error("XUTY0013", fmt::format("copy needs one node, not {}", describe(value)))
            .at(source.location);
    TreeBuilder builder;
    builder.set_base_uri(value.front().node().tree().base_uri());
    builder.copy(value.front().node(), mode);
    return builder.finish();
}

}  // namespace

Sequence evaluate_copy_modify(const Expr& expr, Frame& frame, const Focus& focus) {
    const Prolog& prolog = frame.context.module().prolog_of(expr);
    const CopyMode mode{prolog.preserve_namespaces, prolog.inherit_namespaces, !prolog.strip_types};
    const std::size_t count = expr.operands.size() - 2;
    std::map<const Tree*, PendingUpdates> lists;
    for (std::size_t index = 0; index < count; ++index) {
        const Node copy = evaluate_copy(expr[index][0], mode, frame, focus);
        lists.emplace(&copy.tree(), copy);
        frame[*expr[index].variables[0]] = copy;
    }

    const Sequence updates = evaluate(expr[count], frame, focus);
    for (const Item& item : updates) {
        check_interrupts();
        const Update& update = static_cast<const UpdateItem&>(item.function()).update;
        const auto list = lists.find(&update.target.tree());
        if (list == lists.end())
            throw Error("XUDY0014", "only a node of the copy can be changed")
                .with_hint(
                    fmt::format("Start the target's path with ${}.", expr[0].variables[0]->name.lexical()))
                .at(update.location);
        located(update.location, [&] { list->second.add(update); });
    }

    for (std::size_t index = 0; index < count; ++index) {
        Sequence& variable = frame[*expr[index].variables[0]];
        variable = lists.at(&variable.front().node().tree()).apply(mode);
    }
    return evaluate(*expr.operands.back(), frame, focus);
}

Sequence evaluate_insert(const Expr& expr, Frame& frame, const Focus& focus) {
    std::vector<Node> content = Content::of(expr[0], frame, focus);
    if (!std::is_partitioned(content.begin(), content.end(), is_attribute))
        throw Error("XUTY0004", "inserted attributes must come before other nodes").at(expr[0].location);
    const Kind kind = insert_kind(expr.as<InsertPosition>());
    const bool is_beside = kind == Kind::insert_before || kind == Kind::insert_after;
    const Node target = evaluate_target(expr, is_beside ? beside_rule : into_rule, frame, focus);
    const std::optional<Node> parent = is_beside ? target.parent() : target;
    if (!parent)
        throw Error("XUDY0029", "cannot insert before or after a node without a parent");

    Sequence updates;
    const auto children = std::partition_point(content.begin(), content.end(), is_attribute);
    if (children != content.begin()) {
        if (parent->kind() == NodeKind::document)
            throw Error(is_beside ? "XUDY0030" : "XUTY0022",
                        "cannot insert an attribute into a document node");
        updates.push_back(
            pending({Kind::insert_attributes, expr.location, *parent, {content.begin(), children}}));
        content.erase(content.begin(), children);
    }
    if (!content.empty())
        updates.push_back(pending({kind, expr.location, target, std::move(content)}));
    return updates;
}

Sequence evaluate_delete(const Expr& expr, Frame& frame, const Focus& focus) {
    Sequence updates;
    for (const Item& item : evaluate(expr[0], frame, focus)) {
        check_interrupts();
        if (!item.is_node())
            throw Error("XUTY0007",
                        fmt::format("target of delete must be nodes, not {}", describe_type(item)))
                .at(expr[0].location);
        updates.push_back(pending({Kind::remove, expr.location, item.node()}));
    }
    return updates;
}

Sequence evaluate_replace_node(const Expr& expr, Frame& frame, const Focus& focus) {
    std::vector<Node> content = Content::of(expr[0], frame, focus);
    const Node target = evaluate_target(expr, replace_rule, frame, focus);
    if (!target.parent())
        throw Error("XUDY0009", "cannot replace a node without a parent");
    if (is_attribute(target) && !std::all_of(content.begin(), content.end(), is_attribute))
        throw Error("XUTY0011", "only attributes can replace an attribute")
            .with_hint("To change its value, write: replace value of node ...");
    if (!is_attribute(target) && std::any_of(content.begin(), content.end(), is_attribute))
        throw Error("XUTY0010", "an attribute can replace only an attribute");
    return pending({Kind::replace_node, expr.location, target, std::move(content)});
}

Sequence evaluate_replace_value(const Expr& expr, Frame& frame, const Focus& focus) {
    Update update{Kind::replace_value, expr.location, evaluate_target(expr, replace_rule, frame, focus)};
    append_spaced(update.value, atomize_as_text(evaluate(expr[0], frame, focus)));
    check_node_value(update.target.kind(), update.value);
    return pending(std::move(update));
}

Sequence evaluate_rename(const Expr& expr, Frame& frame, const Focus& focus) {
    Update update{Kind::rename, expr.location, evaluate_target(expr, rename_rule, frame, focus)};
    if (update.target.kind() == NodeKind::element)
        update.name = element_name(expr, frame, focus);
    else if (is_attribute(update.target))
        update.name = attribute_name(expr, frame, focus);
    else
        update.name = QName(instruction_target(expr, frame, focus));
    return pending(std::move(update));
}

}  // namespace xq
