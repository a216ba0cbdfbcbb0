#include "analysis/document_models.h"

#include "catalog/view_tree.h"
#include "xdm/host.h"

namespace xq {

Model DocumentModels::document_of(const Table& table) {
    using enum ItemModel::Kind;
    Model& known = documents_[&table];
    if (known.is_empty()) {
        std::vector<Model> columns;
        for (const Column& column : table.columns) {
            const Grammar* grammar = record_grammar_of(table, column);
            if (column.is_readable && grammar)
                columns.push_back(add({element, column.name, records_of(*grammar)}));
            else if (column.is_readable)
                columns.push_back(
                    add({element, column.name, content_of(*column.type)}).times(column.is_nullable, false));
        }
        const Model tuples = add({element, tuple_name(), Model::sequence(std::move(columns))}).any_number();
        known = add({.kind = document, .content = add({element, table.name, tuples})});
    }
    return known;
}

// A grammar knows names, but neither order nor types.
Model DocumentModels::records_of(const Grammar& grammar) {
    using enum ItemModel::Kind;
    std::map<std::tuple<std::string_view, std::string_view, std::size_t>, ItemModel*> known;
    std::vector<std::pair<ItemModel*, const Grammar::Type*>> unfilled;
    const auto elements_of = [&](const std::vector<Grammar::Element>& elements) {
        std::vector<Model> models;
        for (const Grammar::Element& child : elements) {
            ItemModel*& item = known[{child.name.uri(), child.name.local(), child.type}];
            const Grammar::Type& type = grammar.types[child.type];
            if (!item) {
                item = &items_.emplace_back(
                    ItemModel{.kind = element, .name = child.name, .is_recursive = !type.children.empty()});
                unfilled.emplace_back(item, &type);
            }
            models.push_back(Model::of(*item));
        }
        return models;
    };
    Model roots = Model::choice(elements_of(grammar.roots));
    while (!unfilled.empty()) {
        const auto [item, type] = unfilled.back();
        unfilled.pop_back();
        std::vector<Model> content = elements_of(type->children);
        for (const QName& name : type->attributes)
            content.push_back(add({attribute, name}));
        if (type->has_text)
            content.push_back(add({text}));
        if (type->is_open)
            content.push_back(any_content_);
        if (type->has_open_attributes)
            content.push_back(add({attribute}));
        item->content = Model::choice(std::move(content)).any_number();
    }
    return roots;
}

Model DocumentModels::content_of(const SqlType& type) {
    using enum ItemModel::Kind;
    check_stack();
    if (type.kind == SqlKind::xml)
        return any_content_;
    if (type.kind == SqlKind::composite) {
        std::vector<Model> fields;
        fields.reserve(type.fields.size());
        for (const SqlType::Field& field : type.fields)
            fields.push_back(add({element, field.name, content_of(*field.type)}).optional());
        return Model::sequence(std::move(fields));
    }
    if (type.kind == SqlKind::array) {
        // No type limits the dimensions, so any member may be a list again.
        ItemModel& member = items_.emplace_back(
            ItemModel{.kind = element, .name = array_element_name(), .is_recursive = true});
        member.content = Model::choice(
            {content_of(*type.element), Model::of(member).times(false, true), add({attribute, nil_name()})});
        return Model::of(member).any_number();
    }
    if (type.column_type)
        return add({.kind = text, .text = {*type.column_type, true}});
    const bool is_binary = type.sql_name == "pg_catalog.bytea";
    return add({.kind = text, .text = {is_binary ? AtomicType::base64_binary : AtomicType::string}})
        .optional();
}

// A path table knows names, but neither order nor types.
Model DocumentModels::document_of(const std::vector<const StoredPath*>& roots) {
    std::vector<Model> choices;
    choices.reserve(roots.size());
    for (const StoredPath* root : roots)
        choices.push_back(node_of(*root));
    return add({.kind = ItemModel::Kind::document, .content = Model::choice(std::move(choices))});
}

Model DocumentModels::node_of(const StoredPath& path) {
    using enum ItemModel::Kind;
    check_stack();
    if (const auto known = stored_.find(&path); known != stored_.end())
        return known->second;
    const bool is_attribute = path.kind == NodeKind::attribute;
    ItemModel& item = items_.emplace_back(ItemModel{
        .kind = is_attribute ? attribute : element, .name = path.name, .is_recursive = path.is_top()});
    stored_[&path] = Model::of(item);
    if (is_attribute)
        return Model::of(item);

    std::vector<Model> content = {add({text})};
    for (const StoredPath* child : path.children)
        content.push_back(node_of(child->content()));
    // The names of markup are known, but not how deep they stand.
    if (path.markup.has_elements())
        content.push_back(any_content_);
    if (path.markup.has_attributes())
        content.push_back(add({attribute}));
    item.content = Model::choice(std::move(content)).any_number();
    return Model::of(item);
}

}  // namespace xq
