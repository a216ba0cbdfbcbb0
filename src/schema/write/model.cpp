#include "schema/write/model.h"

#include <algorithm>
#include <unordered_set>

#include "xdm/host.h"

namespace xq {
namespace {

// Variables that each use the last one twice would double a model for ever.
constexpr std::size_t largest_model = 4000;

Model combine(Model::Kind kind, std::vector<Model> parts) {
    Model whole = {.kind = kind};
    for (Model& part : parts) {
        if (part.is_empty())
            whole.is_optional |= kind == Model::Kind::choice;
        else if (part.kind == kind && !part.is_optional && !part.repeats)
            std::move(part.parts.begin(), part.parts.end(), std::back_inserter(whole.parts));
        else
            whole.parts.push_back(std::move(part));
    }
    if (whole.parts.size() <= 1)
        return whole.parts.empty() ? Model() : whole.parts[0].times(whole.is_optional, false);
    return whole.size() > largest_model ? whole.unordered() : whole;
}

void collect(const Model& model, std::unordered_set<const ItemModel*>& seen,
             std::vector<const ItemModel*>& items) {
    check_stack();
    if (model.item && seen.insert(model.item).second)
        items.push_back(model.item);
    for (const Model& part : model.parts)
        collect(part, seen, items);
}

}  // namespace

Model Model::sequence(std::vector<Model> parts) {
    return combine(Kind::sequence, std::move(parts));
}

Model Model::choice(std::vector<Model> parts) {
    return combine(Kind::choice, std::move(parts));
}

Model Model::one_of(const std::vector<const ItemModel*>& items) {
    Model model = {.kind = Kind::choice};
    for (const ItemModel* one : items)
        model.parts.push_back(of(*one));
    return items.size() == 1 ? of(*items[0]) : model;
}

Model Model::times(bool may_be_none, bool may_be_many) const {
    Model model = *this;
    model.is_optional |= may_be_none;
    model.repeats |= may_be_many;
    return model;
}

Model Model::unordered() const {
    return one_of(items()).times(may_be_empty(), may_be_many());
}

Model Model::map(const std::function<Model(const ItemModel&)>& replace) const {
    check_stack();
    check_interrupts();
    if (item)
        return replace(*item).times(is_optional, repeats);
    std::vector<Model> replaced;
    replaced.reserve(parts.size());
    for (const Model& part : parts)
        replaced.push_back(part.map(replace));
    return combine(kind, std::move(replaced)).times(is_optional, repeats);
}

Model Model::only(const Test& test) const {
    return map([&](const ItemModel& one) { return test(one) ? of(one) : Model(); });
}

std::vector<const ItemModel*> Model::items() const {
    std::unordered_set<const ItemModel*> seen;
    std::vector<const ItemModel*> found;
    collect(*this, seen, found);
    return found;
}

bool Model::may_be_empty() const {
    check_stack();
    if (is_optional || is_empty() || item)
        return is_optional || !item;
    const auto test = std::mem_fn(&Model::may_be_empty);
    return kind == Kind::choice ? std::any_of(parts.begin(), parts.end(), test)
                                : std::all_of(parts.begin(), parts.end(), test);
}

bool Model::may_be_many() const {
    check_stack();
    return !is_empty() && (repeats || kind == Kind::sequence ||
                           std::any_of(parts.begin(), parts.end(), std::mem_fn(&Model::may_be_many)));
}

std::size_t Model::size() const {
    check_stack();
    std::size_t count = 1;
    for (const Model& part : parts)
        count += part.size();
    return count;
}

TextType TextType::or_else(const TextType& other) const {
    return {type == other.type ? type : AtomicType::any_atomic, is_typed && other.is_typed,
            may_be_blank || other.may_be_blank};
}

bool is_element(const ItemModel& item) {
    return item.kind == ItemModel::Kind::element;
}

bool is_attribute(const ItemModel& item) {
    return item.kind == ItemModel::Kind::attribute;
}

bool is_text(const ItemModel& item) {
    return item.kind == ItemModel::Kind::text;
}

TextType joined_text(const Model& texts) {
    if (texts.is_empty() || texts.may_be_many())
        return {};
    const std::vector<const ItemModel*> items = texts.items();
    TextType text = items[0]->text;
    for (const ItemModel* item : items)
        text = text.or_else(item->text);
    text.may_be_blank |= texts.may_be_empty();
    return text;
}

ItemModels::ItemModels() {
    using enum ItemModel::Kind;
    ItemModel& any_element = items_.emplace_back(ItemModel{.kind = element, .is_recursive = true});
    const Model any_child = Model::choice({Model::of(any_element), add({text}), add({remark})});
    any_content_ = any_child.any_number();
    any_element.content = Model::choice({add({attribute}), any_child}).any_number();
    const Model any_document = add({.kind = document, .content = any_element.content});
    anything_ = Model::choice({any_element.content, any_document, add({atomic})}).unordered();
}

}  // namespace xq
