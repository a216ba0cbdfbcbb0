#include "translate/stored_algebra.h"

#include <algorithm>
#include <set>

namespace xq {
namespace {

// One branch of a relation, and the path in it.
class Branch {
public:
    Branch(Algebra& sql, CollectionView& view, const Range& table, const StoredPath& path, std::size_t index)
        : path(path), index(index), sql_(sql), view_(view), table_(table) {}

    const Scalar* column(RowColumn column) const {
        return sql_.column(table_, view_.column(*path.table, column));
    }

    const Scalar* value() const {
        const std::size_t part = path.table->columns[path.column].part;
        if (part == 0)
            return sql_.column(table_, view_.value_column(path));
        Relation* rest = sql_.scan(view_.part(*path.table, part));
        const Scalar* is_same_row = sql_.equal(sql_.key(*rest->range)[0], column(RowColumn::node_id));
        const Scalar* value = sql_.column(*rest->range, view_.value_column(path));
        return sql_.aggregate(sql_.join({rest}, {is_same_row}),
                              sql_.make(scalar::AggregateCall{"max"}, value->type, {value}), nullptr);
    }

    const Scalar* first() const {
        return path.is_top() ? column(RowColumn::node_id) : find("xquery_node_start");
    }
    const Scalar* last() const {
        return path.is_top() ? column(RowColumn::last_id) : find("xquery_node_end");
    }

    const Scalar* presence() const {
        if (path.is_top())
            return sql_.truth(true);
        return sql_.is_present(path.column == StoredPath::no_column ? first() : value());
    }

    const Scalar* came_through(const StoredPaths& entries) const {
        if (entries.empty() || entries.size() == path.table->entries.size())
            return sql_.truth(true);
        const Scalar* code = column(RowColumn::parent_code);
        if (entries.size() == 1)
            return sql_.equal(code, sql_.number(entries[0]->id));
        std::vector<std::string> ids;
        for (const StoredPath* entry : entries)
            ids.push_back(std::to_string(entry->id));
        return sql_.compare(code, {.is_with_any = true}, sql_.make(scalar::ConstantArray{ids}, code->type));
    }

    const StoredPath& path;
    const std::size_t index;

private:
    const Scalar* find(std::string_view function) const {
        return sql_.make(
            scalar::Call{.name = function, .nulls = scalar::Call::Nulls::at_will, .is_own = true},
            sql_.type(SqlKind::integer),
            {column(RowColumn::node_id), column(RowColumn::layout), sql_.number(path.id)});
    }

    Algebra& sql_;
    CollectionView& view_;
    const Range& table_;
};

// What `compute` gives for the branch that a row comes from; NULL or false in one without the node.
template <class Compute>
const Scalar* across(Algebra& sql, const Stored& item, SqlKind kind, const Compute& compute) {
    const SqlType* type = sql.type(kind);
    const bool is_union = item.rows->as<relation::Union>();
    Scalars parts;
    for (std::size_t index = 0; index < item.paths.size(); ++index) {
        const Range& table = *(is_union ? item.rows->inputs[index]->join().inputs[0] : item.rows)->range;
        if (item.paths[index])
            parts.push_back(compute(Branch(sql, *item.view, table, *item.paths[index], index)));
        else if (kind == SqlKind::boolean)
            parts.push_back(sql.truth(false));
        else
            parts.push_back(sql.null(type));
    }
    if (std::all_of(parts.begin(), parts.end(), [&](const Scalar* part) { return part == parts[0]; }))
        return parts[0];
    for (const Scalar*& part : parts)
        part = kind == SqlKind::boolean ? part : sql.cast(part, type);
    return sql.union_output(*item.rows, parts);
}

// Whether the rows' own order is that of the nodes.
bool follow_their_rows(CollectionView& view, const StoredPaths& paths) {
    StoredPaths tops;
    for (const StoredPath* path : paths)
        tops.push_back(path->table->top);
    return tops == paths || (std::set(tops.begin(), tops.end()).size() == tops.size() &&
                             !may_nest(*stored_content(view, tops).nodes));
}

bool share_a_table(const StoredPaths& paths) {
    std::set<const StoredTable*> tables;
    return !std::all_of(paths.begin(), paths.end(),
                        [&](const StoredPath* path) { return tables.insert(path->table).second; });
}

// A set of nodes that an equality ties to their origin: they lie in its row, or in rows right below it.
struct Link {
    StoredSet set;             // without entries, in the origin's row
    const StoredPath* origin;  // null if the row tells
};

void add_link(std::vector<Link>& links, const StoredPath& path, const StoredPaths& entries,
              const StoredPath* origin) {
    auto link = std::find_if(links.begin(), links.end(), [&](const Link& other) {
        return other.set.path == &path && other.origin == origin &&
               other.set.entries.empty() == entries.empty();
    });
    if (link == links.end())
        link = links.insert(link, {{&path, {}}, origin});
    for (const StoredPath* entry : entries) {
        if (std::find(link->set.entries.begin(), link->set.entries.end(), entry) == link->set.entries.end())
            link->set.entries.push_back(entry);
    }
}

// None if some target may lie further down.
std::vector<Link> links_to(const Stored& origin, const std::vector<StoredTargets>& targets) {
    const bool names_origin = share_a_table(origin.present_paths());
    std::vector<Link> links;
    for (std::size_t index = 0; index < targets.size(); ++index) {
        const StoredPath* from = names_origin ? origin.paths[index] : nullptr;
        for (const StoredPath* path : targets[index].near)
            add_link(links, path->content(), path->is_entry() ? StoredPaths{path} : StoredPaths{}, from);
        for (const StoredPath* path : targets[index].far) {
            const StoredPaths entries = direct_entries(*origin.paths[index], *path->table);
            if (entries.empty())
                return {};
            add_link(links, *path, entries, from);
        }
    }
    return links;
}

StoredScanned scan_linked(Algebra& sql, const Stored& origin, const std::vector<Link>& links) {
    std::vector<StoredSet> sets;
    sets.reserve(links.size());
    for (const Link& link : links)
        sets.push_back(link.set);
    StoredScanned scan = scan_stored(sql, *origin.view, sets);
    const Scalar* row = across(sql, scan.item, SqlKind::integer, [&](const Branch& branch) {
        return branch.column(sets[branch.index].entries.empty() ? RowColumn::node_id : RowColumn::parent_id);
    });
    scan.rows.require(sql.equal(row, stored_row(sql, origin)));
    if (links[0].origin) {
        const Scalar* from = across(sql, scan.item, SqlKind::integer, [&](const Branch& branch) {
            return sql.number(links[branch.index].origin->id);
        });
        scan.rows.require(sql.equal(from, stored_path_id(sql, origin)));
    } else if (std::find(origin.paths.begin(), origin.paths.end(), nullptr) != origin.paths.end()) {
        // A branch that has lost its node may share its table with one that has not.
        scan.rows.require(
            across(sql, origin, SqlKind::boolean, [&](const Branch&) { return sql.truth(true); }));
    }
    return scan;
}

// A node's descendants are the nodes with the positions after it, up to its last.
StoredScanned scan_range(Algebra& sql, const Stored& origin, const std::vector<StoredTargets>& targets,
                         bool takes_self) {
    std::vector<StoredSet> sets;
    bool has_near = false;
    for (const StoredTargets& found : targets) {
        has_near |= !found.near.empty();
        for (const StoredPaths* paths : {&found.near, &found.far}) {
            for (const StoredPath* path : *paths) {
                if (std::none_of(sets.begin(), sets.end(),
                                 [&](const StoredSet& set) { return set.path == path; }))
                    sets.push_back({path, {}});
            }
        }
    }
    StoredScanned scan = scan_stored(sql, *origin.view, sets);
    const Scalar* first = stored_position(sql, origin);
    const Scalar* last =
        across(sql, origin, SqlKind::integer, [](const Branch& branch) { return branch.last(); });
    const Scalar* row = stored_row(sql, scan.item);
    scan.rows.require(has_near ? sql.compare(row, Comparison::ge, stored_row(sql, origin))
                               : sql.compare(row, Comparison::gt, first));
    scan.rows.require(sql.compare(row, Comparison::le, last));
    if (has_near) {
        const Scalar* position = stored_position(sql, scan.item);
        scan.rows.require(sql.compare(position, takes_self ? Comparison::ge : Comparison::gt, first));
        scan.rows.require(sql.compare(position, Comparison::le, last));
    }
    return scan;
}

}  // namespace

StoredPaths Stored::present_paths() const {
    StoredPaths present = paths;
    std::erase(present, nullptr);
    return present;
}

Content Stored::content() const {
    return stored_content(*view, present_paths(), is_text_node);
}

Content stored_content(CollectionView& view, const StoredPaths& paths, bool is_text_node) {
    std::vector<const ViewNode*> nodes;
    for (const StoredPath* path : paths) {
        const ViewNode& node = view.tree().node_of(*path);
        nodes.push_back(is_text_node ? follow(node, Axis::child)[0] : &node);
    }
    Content content = Content::of_nodes(std::move(nodes));
    content.is_single = content.is_ordered = content.is_flat = content.is_in_rows = true;
    return content;
}

StoredScanned scan_stored(Algebra& sql, CollectionView& view, const std::vector<StoredSet>& sets) {
    StoredScanned scan = {{}, {.view = &view}};
    std::vector<Relation*> branches;
    for (const StoredSet& set : sets) {
        branches.push_back(sql.scan(view.part(*set.path->table)));
        scan.item.paths.push_back(set.path);
    }
    scan.item.rows = branches[0];
    if (branches.size() > 1) {
        for (Relation*& branch : branches)
            branch = sql.select(relation::Project{}, sql.join({branch}), "");
        scan.item.rows = sql.make({relation::Union{}, sql.range("nodes"), std::move(branches)});
    }
    scan.item.key = follow_their_rows(view, scan.item.paths) ? stored_row(sql, scan.item)
                                                             : stored_position(sql, scan.item);
    scan.rows = {.from = {scan.item.rows}, .order = {{scan.item.key}}, .identity = {scan.item.key}};
    // Outside the branches: the server pushes join conditions only into those without a WHERE.
    scan.rows.require(across(sql, scan.item, SqlKind::boolean, [&](const Branch& branch) {
        return branch.came_through(sets[branch.index].entries);
    }));
    return scan;
}

StoredScanned scan_below(Algebra& sql, const Stored& origin, const std::vector<StoredTargets>& targets) {
    if (const std::vector<Link> links = links_to(origin, targets); !links.empty())
        return scan_linked(sql, origin, links);
    bool takes_self = false;
    for (std::size_t index = 0; index < targets.size(); ++index)
        takes_self |= !targets[index].near.empty() && targets[index].near[0] == origin.paths[index];
    return scan_range(sql, origin, targets, takes_self);
}

const Scalar* is_in_document(Algebra& sql, const Stored& item, Position document) {
    const Scalar* row = stored_row(sql, item);
    if (item.paths[0] && item.paths[0]->kind == NodeKind::document)
        return sql.equal(row, sql.number(document));
    return sql.all(
        {sql.compare(row, Comparison::gt, sql.number(document)),
         sql.compare(row, Comparison::le, sql.number(document | ((Position{1} << document_shift) - 1)))});
}

const Scalar* stored_row(Algebra& sql, const Stored& item) {
    return across(sql, item, SqlKind::integer,
                  [](const Branch& branch) { return branch.column(RowColumn::node_id); });
}

const Scalar* stored_position(Algebra& sql, const Stored& item) {
    return across(sql, item, SqlKind::integer, [](const Branch& branch) { return branch.first(); });
}

const Scalar* stored_path_id(Algebra& sql, const Stored& item) {
    return across(sql, item, SqlKind::integer,
                  [&](const Branch& branch) { return sql.number(branch.path.id); });
}

const Scalar* stored_local_name(Algebra& sql, const Stored& item) {
    return across(sql, item, SqlKind::text, [&](const Branch& branch) {
        return sql.text(item.is_text_node ? "" : branch.path.name.local());
    });
}

const Scalar* stored_presence(Algebra& sql, const Stored& item) {
    return across(sql, item, SqlKind::boolean, [&](const Branch& branch) {
        return item.is_text_node ? sql.compare(branch.value(), Comparison::ne, sql.text(""))
                                 : branch.presence();
    });
}

const Scalar* stored_string_value(Algebra& sql, const Stored& item) {
    const StoredPaths paths = item.present_paths();
    if (!std::all_of(paths.begin(), paths.end(),
                     [](const StoredPath* path) { return path->has_string_value(); }))
        return nullptr;
    return across(sql, item, SqlKind::text, [](const Branch& branch) { return branch.value(); });
}

}  // namespace xq
