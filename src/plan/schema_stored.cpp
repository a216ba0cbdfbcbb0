// The model of a stored document. A path table knows names, but neither order nor types.
#include "plan/schema_model.h"
#include "view/layout.h"
#include "view/stored_rows.h"
#include "xdm/host.h"

namespace xq {

Model ItemModels::document_of(CollectionView& view, Position document) {
    const Ref<const StoredRow> row = StoredRows(view).row(view.collection.documents(), document);
    std::vector<Model> roots;
    for (LayoutReader layout(row->layout()); !layout.at_end();) {
        const LayoutToken token = layout.next();
        for (const int id : token.mark == LayoutMark::run ? run_entries(token) : std::vector<int>()) {
            if (const auto entry = view.collection.paths_by_id.find(id);
                entry != view.collection.paths_by_id.end())
                roots.push_back(node_of(entry->second->content()));
        }
    }
    return add({.kind = ItemModel::Kind::document, .content = Model::choice(std::move(roots))});
}

Model ItemModels::node_of(const StoredPath& path) {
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
    if (path.markup.has_any_element || !path.markup.elements.empty())
        content.push_back(any_content_);
    if (path.markup.has_any_attribute || !path.markup.attributes.empty())
        content.push_back(add({attribute}));
    item.content = Model::choice(std::move(content)).any_number();
    return Model::of(item);
}

}  // namespace xq
