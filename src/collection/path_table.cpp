#include "collection/path_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

class CollectionBuilder {
public:
    CollectionBuilder(Collection& collection, const PathRecords& records)
        : collection_(collection), records_(records), built_(records.size() + 1) {}

    void add_paths() {
        if (records_.empty() || records_[0].is_retired || records_[0].table != documents_table)
            damaged_collection(collection_.name, "xml_paths lacks the path of the documents");
        for (std::size_t index = 0; index < records_.size(); ++index) {
            check_interrupts();
            if (records_[index].id != static_cast<int>(index) + 1)
                damaged_collection(collection_.name, fmt::format("xml_paths lacks path {}", index + 1));
            if (!records_[index].is_retired)
                add_path(records_[index]);
        }
        for (const PathRecord& record : records_) {
            if (!record.is_retired)
                complete(record);
        }
    }

    void add_note(const MarkupNote& note) {
        const Built* built = find(note.path);
        if (!built ||
            !distinct_notes_.emplace(note.path, note.kind, note.name.uri(), note.name.local()).second)
            return;
        StoredPath::Markup& markup = built->path->markup;
        const bool is_element = note.kind == MarkupNote::Kind::element;
        if (note.kind == MarkupNote::Kind::comment)
            markup.has_comments = true;
        else if (note.name)
            (is_element ? markup.elements : markup.attributes).push_back(note.name);
        else
            (is_element ? markup.has_any_element : markup.has_any_attribute) = true;
    }

private:
    struct Built {
        StoredPath* path = nullptr;
        StoredTable* table = nullptr;
        std::size_t depth = 0;
    };
    template <class Kind>
    using Names = std::set<std::tuple<int, Kind, std::string_view, std::string_view>>;

    const Built* find(int id) const {
        return id > 0 && id < std::ssize(built_) && built_[id].path ? &built_[id] : nullptr;
    }

    void require(bool holds, const PathRecord& record, std::string_view fault) const {
        if (!holds)
            damaged_collection(collection_.name, fmt::format("path {} in xml_paths {}", record.id, fault));
    }

    void add_path(const PathRecord& record) {
        const bool is_document = record.kind == NodeKind::document;
        require(is_document == (record.id == document_path), record, "has the wrong kind");
        require(is_document || is_ncname(record.name.local()), record, "has a bad name");
        StoredPath& path = collection_.paths.emplace_back();
        path.id = record.id;
        path.kind = record.kind;
        path.name = is_document ? QName() : record.name;
        const Built built = record.parent == 0 ? add_top(record, path) : add_child(record, path);
        path.table = built.table;
        built_[record.id] = built;
        collection_.paths_by_id.emplace(record.id, &path);
        if (!record.column.empty())
            add_column(record, built);
    }

    Built add_top(const PathRecord& record, StoredPath& path) {
        require(record.kind != NodeKind::attribute && record.leads_to == 0, record, "lacks a parent");
        StoredTable& table = collection_.tables.emplace_back();
        table.top = &path;
        add_part(record, table, record.table);
        return {&path, &table, 0};
    }

    Built add_child(const PathRecord& record, StoredPath& path) {
        const Built* parent = find(record.parent);
        require(parent && parent->depth < max_inlined_depth && parent->path->kind != NodeKind::attribute &&
                    records_[record.parent - 1].leads_to == 0 &&
                    (record.parent != document_path || record.leads_to != 0),
                record, "has a bad parent");
        require(distinct_paths_.emplace(record.parent, record.kind, record.name.uri(), record.name.local())
                    .second,
                record, "repeats another");
        require(record.kind != NodeKind::attribute || record.name != QName("xmlns"), record,
                "has a bad name");
        path.parent = parent->path;
        parent->path->children.push_back(&path);
        return {&path, parent->table, parent->depth + 1};
    }

    void add_part(const PathRecord& record, StoredTable& table, std::string_view name) {
        require(!name.empty() && distinct_parts_.insert(name).second, record, "names a bad table");
        table.parts.emplace_back(name);
    }

    void add_column(const PathRecord& record, const Built& built) {
        require(record.kind != NodeKind::document && record.leads_to == 0, record, "cannot have a column");
        StoredTable& table = *built.table;
        const std::size_t part =
            std::find(table.parts.begin(), table.parts.end(), record.column_table) - table.parts.begin();
        if (part == table.parts.size())
            add_part(record, table, record.column_table);
        built.path->column = table.columns.size();
        table.columns.push_back({record.column, part});
    }

    // What depends on later records.
    void complete(const PathRecord& record) {
        StoredPath& path = *built_[record.id].path;
        if (record.leads_to == 0) {
            const auto is_element = [](const StoredPath* child) { return child->kind == NodeKind::element; };
            require(path.kind == NodeKind::document || !record.column.empty() ||
                        std::any_of(path.children.begin(), path.children.end(), is_element),
                    record, "lacks a column");
            return;
        }
        const Built* top = find(record.leads_to);
        require(top && top->path->is_top() && path.kind == NodeKind::element && top->path->name == path.name,
                record, "leads to no table of its name");
        path.leads_to = top->table;
        top->table->entries.push_back(&path);
    }

    Collection& collection_;
    const PathRecords& records_;
    std::vector<Built> built_;  // by id
    Names<NodeKind> distinct_paths_;
    Names<MarkupNote::Kind> distinct_notes_;
    std::set<std::string_view> distinct_parts_;
};

}  // namespace

std::unique_ptr<Collection> build_collection(std::string name, const PathRecords& records,
                                             std::span<const MarkupNote> notes) {
    auto collection = std::make_unique<Collection>();
    collection->name = std::move(name);
    CollectionBuilder builder(*collection, records);
    builder.add_paths();
    for (const MarkupNote& note : notes) {
        check_interrupts();
        builder.add_note(note);
    }
    return collection;
}

void damaged_collection(std::string_view name, std::string_view cause) {
    throw Error("FODC0002", fmt::format(R"(collection "{}" is damaged: {})", name, cause))
        .with_hint("Restore it from a dump, or make it anew.");
}

}  // namespace xq
