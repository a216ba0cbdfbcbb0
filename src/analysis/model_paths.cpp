#include <unordered_set>

#include "analysis/model_inference.h"
#include "syntax/walk.h"
#include "xdm/ascii.h"

namespace xq {
namespace {

using Kind = ItemModel::Kind;

Model children(const ItemModel& parent) {
    return parent.content.only(std::not_fn(is_attribute));
}

Model descendants(const ItemModel& origin) {
    std::vector<const ItemModel*> found = children(origin).items();
    std::unordered_set<const ItemModel*> seen(found.begin(), found.end());
    for (std::size_t index = 0; index < found.size(); ++index) {
        for (const ItemModel* child : children(*found[index]).items()) {
            if (seen.insert(child).second)
                found.push_back(child);
        }
    }
    return Model::one_of(found).any_number();
}

Kind kind_of(NodeKind kind) {
    return kind == NodeKind::document    ? Kind::document
           : kind == NodeKind::element   ? Kind::element
           : kind == NodeKind::attribute ? Kind::attribute
           : kind == NodeKind::text      ? Kind::text
                                         : Kind::remark;
}

}  // namespace

Model Inference::of_step(const Expr& step) {
    const Model input = of(step[0]);
    const Model result = input.map([&](const ItemModel& origin) {
        Model nodes = step_from(origin, step.as<Step>());
        for (const Expr* predicate : std::span(step.operands).subspan(1))
            nodes = filtered(nodes, *predicate);
        return nodes;
    });
    // Sorting keeps each origin's nodes together, unless one origin lies in another.
    const bool keeps_order = !input.may_be_many() || (input.item && !input.item->is_recursive);
    return keeps_order ? result : result.unordered();
}

Model Inference::step_from(const ItemModel& origin, const Step& step) {
    if (step.may_skip_root && origin.kind == Kind::document) {
        const Model top = children(origin);
        if (!top.item || top.repeats || !top.item->name)
            return descendants(origin);
        if (step.test.name.local && !step.test.name.matches(top.item->name)) {
            if (equal_ignoring_case(*step.test.name.local, top.item->name.local()))
                return descendants(origin);
            return matching(children(*top.item), step.test).times(top.is_optional, false);
        }
    }
    switch (step.axis) {
    case Axis::self:
        return matching(Model::of(origin), step.test);
    case Axis::child:
        return matching(children(origin), step.test);
    case Axis::attribute:
        return matching(origin.content.only(is_attribute), step.test);
    case Axis::descendant:
        return matching(descendants(origin), step.test);
    case Axis::descendant_or_self:
        return matching(Model::sequence({Model::of(origin), descendants(origin)}), step.test);
    default:
        return matching(models_.anything(), step.test);
    }
}

Model Inference::matching(const Model& nodes, const NodeTest& test) {
    return nodes.map([&](const ItemModel& node) {
        if (node.kind == Kind::atomic || (test.kind && kind_of(*test.kind) != node.kind))
            return Model();
        if (node.name)
            return test.name.matches(node.name) ? Model::of(node).times(static_cast<bool>(test.type), false)
                                                : Model();
        if ((is_element(node) || is_attribute(node)) && test.name.uri && test.name.local) {
            ItemModel named = node;
            named.name = QName(*test.name.uri, "", *test.name.local);
            return models_.add(std::move(named)).optional();
        }
        return Model::of(node).times(test.kind && !is_text(node), false);
    });
}

Model Inference::filtered(const Model& items, const Expr& predicate) {
    const bool is_position =
        predicate.kind == ExprKind::context_size ||
        (predicate.kind == ExprKind::literal && is_numeric(predicate.as<Atomic>().type()));
    if (is_position)
        return Model::one_of(items.items()).optional();
    return items.map([](const ItemModel& item) { return Model::of(item).optional(); });
}

Model Inference::of_path(const Expr& path) {
    const Model input = of(path[0]);
    const Model item = Model::one_of(input.items());
    const Model* const outer = std::exchange(focus_, &item);
    const Model result = of(path[1]).times(input.may_be_empty(), input.may_be_many());
    focus_ = outer;
    return path.kind == ExprKind::path && !is_constructor(path[1]) ? result.unordered() : result;
}

Model Inference::atomized(const Model& items) {
    return items.map([&](const ItemModel& item) {
        if (item.kind == Kind::document)
            return models_.atomic({}).any_number();
        if (item.kind == Kind::atomic)
            return Model::of(item);
        if (!is_element(item))
            return models_.atomic({item.text.type, false, item.text.may_be_blank});
        // A nilled element gives nothing.
        if (item.is_recursive || !item.content.only(is_element).is_empty())
            return models_.atomic({}).optional();
        TextType text = joined_text(item.content.only(is_text));
        text.is_typed &= !models_.may_be_stripped;
        return models_.atomic(text);
    });
}

// One string, as for an attribute's value.
Model Inference::text_of(const Model& items) {
    TextType text = joined_text(atomized(items));
    text.is_typed = false;
    return models_.atomic(text);
}

}  // namespace xq
