#include "eval/update/pending_updates.h"

#include <fmt/core.h>

#include "xdm/host.h"

namespace xq {
namespace {

using Edit = PendingUpdates::Edit;
using Kind = Update::Kind;

void set_once(const Update*& slot, const Update& update, std::string_view code, const char* message) {
    if (slot)
        throw Error(code, message);
    slot = &update;
}

// Writes the changed tree in one pass. Subtrees without edits are copied whole.
class Rewriter {
public:
    Rewriter(const Node& root, const PendingUpdates::Edits& edits, CopyMode mode)
        : root_(root), tree_(root.tree()), edits_(edits), mode_(mode) {}

    Node run() {
        builder_.set_base_uri(tree_.base_uri());
        for (std::uint32_t index = 0; index < tree_.size();) {
            check_interrupts();
            index = write(index);
            while (!open_.empty() && tree_.end(open_.back().index) <= index)
                close();
        }
        return builder_.finish();
    }

private:
    struct Open {
        std::uint32_t index;
        bool passes_namespaces_on;  // it or an ancestor has new ones, which descendants inherit
    };

    const Edit& edit_of(std::uint32_t index) const {
        const auto found = edits_.find(index);
        return found == edits_.end() ? no_edit_ : found->second;
    }

    bool is_touched(std::uint32_t index) const {
        const auto next = edits_.lower_bound(index);
        return next != edits_.end() && next->first < tree_.end(index);
    }

    bool inherits_namespaces() const { return !open_.empty() && open_.back().passes_namespaces_on; }

    // Gives the index of the next node to write.
    std::uint32_t write(std::uint32_t index) {
        if (!is_touched(index)) {
            builder_.copy(root_.at(index), {.inherit_namespaces = inherits_namespaces()});
            return tree_.end(index);
        }
        const Edit& edit = edit_of(index);
        insert(edit, Kind::insert_before);
        if (edit.replacement) {
            copy_content(*edit.replacement);
        } else if (!edit.is_removed) {
            if (tree_.kind(index) == NodeKind::element || tree_.kind(index) == NodeKind::document)
                return open(index, edit);
            write_leaf(index, edit);
        }
        insert(edit, Kind::insert_after);
        return tree_.end(index);
    }

    std::uint32_t open(std::uint32_t index, const Edit& edit) {
        if (tree_.kind(index) == NodeKind::document)
            builder_.start_document();
        else
            start_element(index, edit);
        open_.push_back(
            {index, inherits_namespaces() || (mode_.inherit_namespaces && !edit.new_namespaces.empty())});

        const std::uint32_t first_child = tree_.first_child(index);
        for (std::uint32_t attribute = index + 1; attribute < first_child; ++attribute)
            write(attribute);
        insert(edit, Kind::insert_attributes);
        if (edit.new_value) {
            builder_.add_text(edit.new_value->value);
            return tree_.end(index);
        }
        insert(edit, Kind::insert_first);
        return first_child;
    }

    // An element that has changed, or holds one that has, loses its column type.
    void start_element(std::uint32_t index, const Edit& edit) {
        const bool has_parent_scope = index > 0 && tree_.shares_namespaces(index, tree_.parent(index));
        const bool inherits = inherits_namespaces() ||
                              (has_parent_scope && edit_of(tree_.parent(index)).new_namespaces.empty());
        builder_.start_element(name_of(index, edit), inherits);
        if (!tree_.is_untyped(index))
            builder_.set_any_type();
        if (has_parent_scope && inherits)
            return;
        for (const auto& [prefix, uri] : tree_.in_scope_namespaces(index))
            builder_.offer_namespace(prefix, uri);
    }

    void close() {
        const Edit& edit = edit_of(open_.back().index);
        if (!edit.new_value) {
            insert(edit, Kind::insert_into);
            insert(edit, Kind::insert_last);
        }
        builder_.end();
        open_.pop_back();
        insert(edit, Kind::insert_after);
    }

    void write_leaf(std::uint32_t index, const Edit& edit) {
        const std::string_view value = edit.new_value ? edit.new_value->value : tree_.string_value(index);
        switch (tree_.kind(index)) {
        case NodeKind::attribute:
            return builder_.add_attribute(name_of(index, edit), value,
                                          edit.new_name ? IdRole::none : tree_.id_role(index));
        case NodeKind::comment:
            return builder_.add_comment(value);
        case NodeKind::processing_instruction:
            return builder_.add_processing_instruction(name_of(index, edit).local(), value);
        default:
            return builder_.add_text(value);
        }
    }

    const QName& name_of(std::uint32_t index, const Edit& edit) const {
        return edit.new_name ? edit.new_name->name : tree_.name(index);
    }

    void insert(const Edit& edit, Kind kind) {
        for (const Update* update : edit.inserts) {
            if (update->kind == kind)
                copy_content(*update);
        }
    }

    void copy_content(const Update& update) {
        for (const Node& node : update.content)
            builder_.copy(node, mode_);
    }

    const Node& root_;
    const Tree& tree_;
    const PendingUpdates::Edits& edits_;
    const Edit no_edit_ = {};
    CopyMode mode_;
    TreeBuilder builder_;
    std::vector<Open> open_;
};

}  // namespace

void PendingUpdates::add(const Update& update) {
    Edit& edit = edits_[update.target.index()];
    switch (update.kind) {
    case Kind::remove:
        edit.is_removed = update.target.index() != 0;  // a root stays
        break;
    case Kind::replace_node:
        set_once(edit.replacement, update, "XUDY0016", "a node is replaced more than once");
        break;
    case Kind::replace_value:
        set_once(edit.new_value, update, "XUDY0017", "the value of a node is replaced more than once");
        break;
    case Kind::rename:
        set_once(edit.new_name, update, "XUDY0015", "a node is renamed more than once");
        break;
    default:
        edit.inserts.push_back(&update);
    }
    bind_namespaces(update);
}

void PendingUpdates::bind_namespaces(const Update& update) {
    const Node& target = update.target;
    const bool is_attribute = target.kind() == NodeKind::attribute;
    const std::uint32_t element = is_attribute ? target.tree().parent(target.index()) : target.index();
    if (element == Tree::no_node)
        return;
    // An attribute without a prefix needs no binding.
    if (update.kind == Kind::rename && (target.kind() == NodeKind::element || !update.name.prefix().empty()))
        bind_namespace(element, update.name);
    for (const Node& node : update.content) {
        check_interrupts();
        if (node.kind() == NodeKind::attribute && !node.name().prefix().empty())
            bind_namespace(element, node.name());
    }
}

void PendingUpdates::bind_namespace(std::uint32_t element, const QName& name) {
    const Tree& tree = root_.tree();
    const auto conflict = [&](std::string_view code, std::string_view other) {
        return Error(code, fmt::format(R"(namespace "{}" of "{}" conflicts with "{}" on element "{}")",
                                       name.uri(), name.lexical(), other, tree.name(element).lexical()));
    };
    const std::string_view present = tree.find_namespace(element, name.prefix());
    if (present == name.uri())
        return;
    if (!present.empty())
        throw conflict("XUDY0023", present).with_hint("Use another prefix, or the element's own namespace.");
    const std::string& bound =
        edits_[element].new_namespaces.emplace(name.prefix(), name.uri()).first->second;
    if (bound != name.uri())
        throw conflict("XUDY0024", bound);
}

Node PendingUpdates::apply(CopyMode mode) const {
    if (edits_.empty())
        return root_;
    try {
        return Rewriter(root_, edits_, mode).run();
    } catch (const Error& error) {
        if (error.code.local() == "XQDY0025")
            throw Error("XUDY0021", "after the updates, " + error.message);
        throw;
    }
}

}  // namespace xq
