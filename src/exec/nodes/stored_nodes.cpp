#include "exec/nodes/stored_nodes.h"

#include <algorithm>

#include "xdm/tree/tree_builder.h"

namespace xq {
namespace {

// A few trees are kept whatever their size, or a loop over two large documents would rebuild both each time.
constexpr std::size_t fewest_trees_kept = 4;
constexpr std::size_t most_nodes_kept = 200'000;  // some ten megabytes

class StoredOrigin final : public TreeOrigin {
public:
    StoredOrigin(std::weak_ptr<StoredNodes> nodes, std::uint64_t serial, const StoredPath& path, Position row)
        : nodes_(std::move(nodes)), serial_(serial), path_(path), row_(row) {}

    std::uint64_t document() const override { return serial_; }
    std::uint64_t label(std::uint32_t index) const override { return positions[index]; }

    int compare(std::uint32_t index, const TreeOrigin& other, std::uint32_t other_index) const override {
        const Position there = static_cast<const StoredOrigin&>(other).positions[other_index];
        return int{positions[index] > there} - int{positions[index] < there};
    }

    Node surround(const Node& node, Reach reach) const override {
        const std::shared_ptr<StoredNodes> nodes = nodes_.lock();
        if (!nodes || path_.kind == NodeKind::document)
            return node;
        const Node top =
            reach == Reach::parent ? nodes->parent(path_, row_) : nodes->document(document_of(row_));
        if (!top)
            return node;
        const std::vector<Position>& wider = static_cast<const StoredOrigin*>(top.tree().origin())->positions;
        const auto found = std::lower_bound(wider.begin(), wider.end(), positions[node.index()]);
        if (found == wider.end() || *found != positions[node.index()])
            damaged_layout("it is not among the children of its parent");
        return top.at(static_cast<std::uint32_t>(found - wider.begin()));
    }

    std::vector<Position> positions;  // of each node of the tree

private:
    std::weak_ptr<StoredNodes> nodes_;
    std::uint64_t serial_;
    const StoredPath& path_;
    Position row_;
};

class StoredTreeBuilder final : public XmlEvents {
public:
    StoredTreeBuilder(const StoredReader& reader, StoredOrigin* origin) : reader_(reader), origin_(origin) {}

    void start_element(const QName& name, std::span<const NamespaceBinding> declarations,
                       std::span<const Attribute> attributes) override {
        builder.start_element(name);
        for (const auto& [prefix, uri] : declarations)
            builder.offer_namespace(prefix, uri);
        for (const Attribute& attribute : attributes)
            builder.add_attribute(attribute.name, attribute.value, attribute.role);
        place(reader_.position());
    }
    void end_element() override { builder.end(); }
    void text(std::string_view piece) override {
        builder.add_text(piece);
        place(reader_.position());
    }
    void comment(std::string_view text) override {
        builder.add_comment(text);
        place(reader_.position());
    }
    void processing_instruction(std::string_view target, std::string_view text) override {
        builder.add_processing_instruction(target, text);
        place(reader_.position());
    }

    // Gives the nodes that are new their positions, from this one on.
    void place(Position position) {
        while (origin_ && origin_->positions.size() < builder.next_index())
            origin_->positions.push_back(position++);
    }

    TreeBuilder builder;

private:
    const StoredReader& reader_;
    StoredOrigin* origin_;
};

}  // namespace

Node StoredNodes::build(const StoredPath& path, Position row, bool with_identity) {
    Ref<StoredOrigin> origin;
    if (with_identity)
        origin = make_ref<StoredOrigin>(weak_from_this(), reader_.rows.view.serial, path, row);
    StoredTreeBuilder tree(reader_, origin.get());
    if (path.kind == NodeKind::document) {
        const std::string uri = collection().name + "/" + reader_.rows.row(*path.table, row)->uri;
        tree.builder.start_document();
        tree.builder.set_document_uri(uri);
        tree.builder.set_base_uri(uri);
        tree.place(row);
    }
    if (path.kind != NodeKind::attribute) {
        reader_.replay(path, row, tree);
    } else if (const std::optional<XmlEvents::Attribute> attribute = reader_.attribute(path, row)) {
        tree.builder.add_attribute(attribute->name, attribute->value, attribute->role);
        tree.place(reader_.position());
    }
    return tree.builder.next_index() == 0 ? Node() : tree.builder.finish(origin);
}

Node StoredNodes::shared(const StoredPath& path, Position row) {
    const Key key = {&path, row};
    if (const auto known = kept_by_key_.find(key); known != kept_by_key_.end()) {
        kept_.splice(kept_.begin(), kept_, known->second);
        return kept_.front().second;
    }
    while (kept_.size() >= fewest_trees_kept && kept_nodes_ > most_nodes_kept) {
        kept_nodes_ -= kept_.back().second.tree().size();
        kept_by_key_.erase(kept_.back().first);
        kept_.pop_back();
    }
    Node node = build(path, row, true);
    if (node) {
        kept_.emplace_front(key, node);
        kept_nodes_ += node.tree().size();
        kept_by_key_[key] = kept_.begin();
    }
    return node;
}

Node StoredNodes::parent(const StoredPath& path, Position row) {
    if (!path.is_top())
        return shared(*path.parent, row);
    const Ref<const StoredRow> own = reader_.rows.row(*path.table, row);
    const auto entry = collection().paths_by_id.find(own->parent_code);
    if (entry == collection().paths_by_id.end() || !entry->second->is_entry())
        damaged_layout("its parent_code is no path of the path table");
    return shared(*entry->second->parent, own->parent_id);
}

}  // namespace xq
