#include "translate/stored_targets.h"

#include <algorithm>
#include <set>

#include "xdm/host.h"

namespace xq {
namespace {

using PathSet = std::set<const StoredPath*>;

// The paths below this one in its row, entries included.
template <class Visit>
void for_each_below(const StoredPath& path, const Visit& visit) {
    check_stack();
    for (const StoredPath* child : path.children) {
        visit(*child);
        for_each_below(*child, visit);
    }
}

// The tables whose rows may lie inside nodes of the paths, in the order of finding.
std::vector<const StoredTable*> tables_below(const StoredPaths& origins) {
    std::vector<const StoredTable*> tables;
    std::set<const StoredTable*> seen;
    const auto note = [&](const StoredPath& path) {
        if (path.is_entry() && seen.insert(path.leads_to).second)
            tables.push_back(path.leads_to);
    };
    for (const StoredPath* origin : origins)
        for_each_below(*origin, note);
    for (std::size_t next = 0; next < tables.size(); ++next)
        for_each_below(*tables[next]->top, note);
    return tables;
}

bool matches(const DownwardStep& step, const StoredPath& path) {
    return std::ranges::any_of(step.tests, [&](const NodeTest& test) {
        return test.kind.value_or(path.kind) == path.kind && test.name.matches(path.content().name);
    });
}

bool is_on_axis(const StoredPath& path, const DownwardStep& step) {
    return (path.kind == NodeKind::attribute) == (step.axis == Axis::attribute) && matches(step, path);
}

void add_to_sets(std::vector<StoredSet>& sets, const StoredPath& path, const StoredPaths& entries) {
    auto set =
        std::find_if(sets.begin(), sets.end(), [&](const StoredSet& other) { return other.path == &path; });
    if (set == sets.end())
        set = sets.insert(set, {&path, {}});
    for (const StoredPath* entry : entries) {
        if (std::find(set->entries.begin(), set->entries.end(), entry) == set->entries.end())
            set->entries.push_back(entry);
    }
}

// The entries whose rows may lie inside nodes of the sets; nothing unless, for the targets' tables, they all
// do.
std::optional<PathSet> entries_inside(const std::vector<StoredSet>& origins, const StoredPaths& targets) {
    PathSet direct;
    PathSet possible;
    StoredPaths paths;
    for (const StoredSet& origin : origins) {
        paths.push_back(origin.path);
        for_each_below(*origin.path, [&](const StoredPath& path) {
            if (path.is_entry())
                (origin.takes_all_rows() ? direct : possible).insert(&path);
        });
    }
    for (const StoredTable* table : tables_below(paths)) {
        for_each_below(*table->top, [&](const StoredPath& path) {
            if (path.is_entry())
                possible.insert(&path);
        });
    }
    possible.insert(direct.begin(), direct.end());
    const auto is_possible = [&](const StoredPath* entry) { return possible.contains(entry); };

    // Rows have finitely many ancestors, so it is enough that each entry is justified by those above it.
    StoredPaths waiting;
    for (const StoredPath* target : targets)
        std::copy_if(target->table->entries.begin(), target->table->entries.end(),
                     std::back_inserter(waiting), is_possible);
    for (PathSet justified = direct; !waiting.empty();) {
        const StoredPath* entry = waiting.back();
        waiting.pop_back();
        if (!justified.insert(entry).second)
            continue;
        const StoredPaths& above = entry->table->entries;
        if (above.empty() || !std::all_of(above.begin(), above.end(), is_possible))
            return std::nullopt;
        waiting.insert(waiting.end(), above.begin(), above.end());
    }
    return possible;
}

}  // namespace

StoredTargets follow_stored(const StoredPath& origin, const DownwardStep& step) {
    StoredTargets targets;
    if ((step.axis == Axis::self || step.axis == Axis::descendant_or_self) && matches(step, origin))
        targets.near.push_back(&origin);
    if (step.axis == Axis::self)
        return targets;
    if (!step.is_deep()) {
        std::copy_if(origin.children.begin(), origin.children.end(), std::back_inserter(targets.near),
                     [&](const StoredPath* child) { return is_on_axis(*child, step); });
        return targets;
    }

    const auto collect = [&](StoredPaths& found) {
        return [&](const StoredPath& path) {
            if (!path.is_entry() && is_on_axis(path, step))
                found.push_back(&path);
        };
    };
    for_each_below(origin, collect(targets.near));
    for (const StoredTable* table : tables_below({&origin})) {
        collect(targets.far)(*table->top);
        for_each_below(*table->top, collect(targets.far));
    }
    return targets;
}

StoredPaths direct_entries(const StoredPath& origin, const StoredTable& table) {
    const std::vector<const StoredTable*> below = tables_below({&origin});
    if (std::any_of(table.entries.begin(), table.entries.end(), [&](const StoredPath* entry) {
            return std::find(below.begin(), below.end(), entry->table) != below.end();
        }))
        return {};
    StoredPaths entries;
    for_each_below(origin, [&](const StoredPath& path) {
        if (path.leads_to == &table)
            entries.push_back(&path);
    });
    return entries;
}

std::optional<std::vector<StoredSet>> follow_sets(const std::vector<StoredSet>& origins,
                                                  const DownwardStep& step) {
    std::vector<StoredSet> sets;
    StoredPaths far;
    for (const StoredSet& origin : origins) {
        const StoredTargets targets = follow_stored(*origin.path, step);
        for (const StoredPath* target : targets.near) {
            if (target->is_entry() && !origin.takes_all_rows())
                return std::nullopt;
            add_to_sets(sets, target->content(), target->is_entry() ? StoredPaths{target} : origin.entries);
        }
        far.insert(far.end(), targets.far.begin(), targets.far.end());
    }
    if (far.empty())
        return sets;
    const std::optional<PathSet> inside = entries_inside(origins, far);
    if (!inside)
        return std::nullopt;
    for (const StoredPath* target : far) {
        StoredPaths entries = target->table->entries;
        std::erase_if(entries, [&](const StoredPath* entry) { return !inside->contains(entry); });
        add_to_sets(sets, *target, entries);
    }
    return sets;
}

}  // namespace xq
