#include "collection/inlining.h"

#include <deque>
#include <map>
#include <set>
#include <unordered_map>

#include "collection/inlining_types.h"
#include "xdm/host.h"

namespace xq {
namespace {

class GrammarInliner {
public:
    GrammarInliner(const Grammar& grammar, PathRecords& records, const NameRules& rules)
        : grammar_(grammar),
          treatments_(choose_treatments(grammar)),
          records_(records),
          names_(records, rules) {
        if (records.empty())
            records.push_back(
                {.id = document_path, .kind = NodeKind::document, .table = std::string(documents_table)});
        children_.resize(records.size() + 1);
        for (const PathRecord& path : records) {
            table_count_ += path.parent == 0 ? 1 : 0;
            if (path.parent != 0 && !path.is_retired)
                children_of(path.parent, path.kind).emplace(path.name, path.id);
        }
    }

    void run() {
        // Tables are found first, so that a new path shares one that lies further down.
        find_tables(document_path, grammar_.roots);
        for (std::size_t next = 0; next < tables_.size(); ++next)
            find_tables(tables_[next].top, grammar_.types[tables_[next].type].children);

        for (const Grammar::Element& root : grammar_.roots) {
            if (find(document_path, root.name) == 0)
                add_entry(document_path, root);
        }
        // Breadth first, so that at a limit it is the deepest that go without.
        for (std::size_t next = 0; next < tables_.size(); ++next) {
            const TypedTable table = tables_[next];
            extend(table.top, table.type, 0);
            names_.add_columns(table.top, std::exchange(new_columns_, {}));
        }
    }

private:
    using IdsByName = std::unordered_map<QName, int, QNameHash>;
    struct Children {
        IdsByName elements;
        IdsByName attributes;
    };
    struct TypedTable {
        int top;
        std::size_t type;
    };

    PathRecord& record(int id) { return records_[id - 1]; }
    bool has_room() const { return records_.size() + 2 <= max_collection_paths; }

    IdsByName& children_of(int path, NodeKind kind) {
        return kind == NodeKind::attribute ? children_[path].attributes : children_[path].elements;
    }

    int find(int parent, const QName& name, NodeKind kind = NodeKind::element) {
        const IdsByName& children = children_of(parent, kind);
        const auto found = children.find(name);
        return found == children.end() ? 0 : found->second;
    }

    int add(int parent, const QName& name, NodeKind kind = NodeKind::element) {
        const int id = static_cast<int>(records_.size()) + 1;
        records_.push_back(
            {.id = id, .parent = parent, .kind = kind, .name = {name.uri(), "", name.local()}});
        children_.emplace_back();
        if (parent != 0)
            children_of(parent, kind)[name] = id;
        return id;
    }

    void note_table(int top, const Grammar::Element& element) {
        tops_by_type_[element.type].emplace(element.name, top);
        if (known_tops_.insert(top).second)
            tables_.push_back({top, element.type});
    }

    void find_tables(int path, const std::vector<Grammar::Element>& children) {
        check_stack();
        for (const Grammar::Element& child : children) {
            const int id = find(path, child.name);
            if (id != 0 && record(id).leads_to != 0)
                note_table(record(id).leads_to, child);
            else if (id != 0)
                find_tables(id, grammar_.types[child.type].children);
        }
    }

    // False at a limit.
    bool add_entry(int parent, const Grammar::Element& element) {
        const IdsByName& tops = tops_by_type_[element.type];
        if (!has_room() || (!tops.contains(element.name) && table_count_ >= max_collection_tables))
            return false;
        if (!tops.contains(element.name)) {
            const int top = add(0, element.name);
            record(top).table = names_.new_table(element.name, record(parent).name);
            note_table(top, element);
            ++table_count_;
        }
        record(add(parent, element.name)).leads_to = tops.at(element.name);
        return true;
    }

    void retire(int path) {
        record(path).is_retired = true;
        for (const NodeKind kind : {NodeKind::attribute, NodeKind::element}) {
            for (const auto& [name, child] : children_of(path, kind))
                retire(child);
        }
    }

    void extend(int path, std::size_t type_index, std::size_t depth) {
        check_stack();
        const Grammar::Type& type = grammar_.types[type_index];
        for (const QName& name : type.attributes) {
            if (find(path, name, NodeKind::attribute) == 0 && has_room())
                new_columns_.insert(add(path, name, NodeKind::attribute));
        }
        if (treatments_[type_index].has_child_paths || !children_[path].elements.empty()) {
            for (const Grammar::Element& child : type.children)
                extend_child(path, child, depth + 1);
        }
        if (record(path).column.empty() && (type.has_text || children_[path].elements.empty()))
            new_columns_.insert(path);
    }

    void extend_child(int parent, const Grammar::Element& child, std::size_t depth) {
        const int known = find(parent, child.name);
        if (known == 0) {
            if (child.is_repeated || treatments_[child.type].needs_table || depth >= max_inlined_depth)
                add_entry(parent, child);
            else if (has_room())
                extend(add(parent, child.name), child.type, depth);
        } else if (record(known).leads_to == 0) {
            if (child.is_repeated && add_entry(parent, child))
                retire(known);
            else if (depth < max_inlined_depth)
                extend(known, child.type, depth);
        }
    }

    const Grammar& grammar_;
    std::vector<TypeTreatment> treatments_;
    PathRecords& records_;
    StorageNames names_;
    std::deque<Children> children_;  // by id
    std::vector<TypedTable> tables_;
    std::set<int> known_tops_;
    std::map<std::size_t, IdsByName> tops_by_type_;
    std::size_t table_count_ = 0;
    std::set<int> new_columns_;  // the paths of the current table that need one
};

}  // namespace

PathRecords inline_grammar(const Grammar& grammar, PathRecords records, const NameRules& rules) {
    GrammarInliner(grammar, records, rules).run();
    return records;
}

}  // namespace xq
