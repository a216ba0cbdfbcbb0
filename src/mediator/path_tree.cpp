#include "mediator/path_tree.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <unordered_set>

#include "catalog/source_view.h"
#include "engine/query.h"
#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq::mediator {
namespace {

// The paths of a DTD with mixed content grow exponentially with their length.
constexpr std::size_t most_outlined_entries = 20'000;
constexpr std::size_t longest_sample = 1000;

// The names of the child elements, each once, in the order of their first appearance.
struct ChildNames {
    void add(const QName& name) {
        if (seen.insert(name).second)
            spellings.push_back(spelling_of({name}));
    }
    std::string listed() const { return fmt::format("{}", fmt::join(spellings, " ")); }
    std::string key() const {
        return fmt::format("{}", fmt::join(std::set(spellings.begin(), spellings.end()), " "));
    }

    std::unordered_set<QName, QNameHash> seen;
    std::vector<std::string> spellings;
};

std::optional<std::string> sample_of(std::string_view text) {
    text = trim_space(text);
    std::size_t end = 0;
    while (end < std::min(text.size(), longest_sample))
        decode_utf8(text, end);
    return text.empty() ? std::nullopt : std::optional(std::string(text.substr(0, end)));
}

void for_each_item(std::string text, const std::string& name, Database& database,
                   const std::function<void(const Item&)>& take) {
    const Variables variables = {{QName("name"), Sequence(Item(Atomic::string(name)))}};
    PreparedQuery prepared({std::move(text)}, variables, database);
    Query query(prepared, {.variables = variables, .replace_invalid_characters = true});
    while (const std::optional<Item> item = query.next_item())
        take(*item);
}

}  // namespace

PathTree::PathTree(const Outline& outline) : PathTree(false) {
    struct Open {
        std::size_t entry;
        Outline::Places places;
        const Open* parent;

        bool recurs() const {
            for (const Open* ancestor = parent; ancestor; ancestor = ancestor->parent) {
                if (ancestor->places == places)
                    return true;
            }
            return false;
        }
    };
    std::deque<Open> open = {{0, outline.top(), nullptr}};
    for (std::size_t first = 0, end = 1; first < end; first = std::exchange(end, open.size())) {
        std::size_t size = entries_.size();
        for (std::size_t index = first; index < end; ++index)
            size += open[index].recurs() ? 0 : outline.children(open[index].places).size();
        for (std::size_t index = first; index < end; ++index) {
            const Open& parent = open[index];
            const std::vector<PathStep> steps = outline.children(parent.places);
            if (parent.recurs() || (first > 1 && size > most_outlined_entries)) {
                entries_[parent.entry].is_cut = !steps.empty();
                continue;
            }
            for (const PathStep& step : steps)
                open.push_back({child(parent.entry, step), outline.follow(parent.places, step), &parent});
        }
    }
}

// A source cannot be read whole, nor can a view that shows all of one. Their schema must do.
PathTree PathTree::of_document(const std::string& name, bool by_shape, Database& database) {
    const Outline outline = Outline::of_document(name, nullptr, database);
    const Document document = database.find_document(name, nullptr);
    if (const auto* table = std::get_if<const Table*>(&document); table && (*table)->source)
        return PathTree(outline);
    try {
        return of_content(name, outline, by_shape, database);
    } catch (const SourceError& error) {
        if (error.cause != SourceError::Cause::nothing_to_search_by)
            throw;
        return PathTree(outline);
    }
}

// The children of the root element come one at a time, so that a table is never held whole.
PathTree PathTree::of_content(const std::string& name, const Outline& outline, bool by_shape,
                              Database& database) {
    const bool is_table = std::holds_alternative<const Table*>(database.find_document(name, nullptr));
    PathTree tree = is_table && !by_shape ? PathTree(outline) : PathTree(by_shape);

    std::vector<PathStep> roots;
    if (is_table)
        roots = outline.children(outline.top());
    else
        for_each_item("doc($name)/*/node-name()", name, database,
                      [&](const Item& item) { roots.push_back({item.atomic().as_qname()}); });
    if (roots.size() == 1) {
        const std::size_t root = tree.child(0, roots[0]);
        ChildNames names;
        for_each_item(is_table ? "doc($name)/*/*" : "doc($name)/*/@*, doc($name)/*/*", name, database,
                      [&](const Item& item) {
                          tree.add(item.node(), root);
                          if (item.node().kind() == NodeKind::element)
                              names.add(item.node().name());
                      });
        tree.entries_[root].occurrences = 1;
        tree.entries_[root].has = by_shape ? std::optional(names.listed()) : std::nullopt;
        if (!names.spellings.empty())
            return tree;
        if (is_table)
            return PathTree(outline);
    }
    tree = PathTree(by_shape);
    for_each_item("doc($name)/*", name, database, [&](const Item& item) { tree.add(item.node(), 0); });
    return tree;
}

std::size_t PathTree::child(std::size_t parent, const PathStep& step, const std::string& shape_key) {
    const auto [known, is_new] =
        entries_[parent].child_by_key.try_emplace(spelling_of(step) + " " + shape_key, entries_.size());
    if (is_new) {
        entries_[parent].children.push_back(entries_.size());
        entries_[parent].is_cut = false;
        entries_.push_back({step});
    }
    return known->second;
}

void PathTree::add_children(const Node& node, std::size_t entry) {
    const Tree& tree = node.tree();
    for (auto index = node.index() + 1; index < tree.end(node.index()); index = tree.end(index)) {
        if (tree.kind(index) == NodeKind::element || tree.kind(index) == NodeKind::attribute)
            add(node.at(index), entry);
    }
}

void PathTree::add(const Node& node, std::size_t parent) {
    check_stack();
    const Tree& tree = node.tree();
    ChildNames names;
    for (auto index = tree.first_child(node.index()); index < tree.end(node.index());
         index = tree.end(index)) {
        if (tree.kind(index) == NodeKind::element)
            names.add(tree.name(index));
    }
    const bool is_attribute = node.kind() == NodeKind::attribute;
    const std::size_t number = child(parent, {node.name(), is_attribute}, by_shape_ ? names.key() : "");
    Entry& entry = entries_[number];
    if (entry.occurrences++ == 0 && by_shape_ && !is_attribute)
        entry.has = names.listed();
    if (!entry.sample && names.spellings.empty())
        entry.sample = sample_of(node.string_value());
    add_children(node, number);
}

// Attributes first, and the shapes of one name together.
std::vector<std::size_t> PathTree::in_order(const Entry& parent) const {
    std::unordered_map<QName, std::size_t, QNameHash> first_of_name;
    std::multimap<std::pair<bool, std::size_t>, std::size_t> sorted;
    for (const std::size_t number : parent.children) {
        const PathStep& step = entries_[number].step;
        const std::size_t place =
            step.is_attribute ? number : first_of_name.try_emplace(step.name, number).first->second;
        sorted.emplace(std::pair(!step.is_attribute, place), number);
    }
    std::vector<std::size_t> numbers;
    for (const auto& [place, number] : sorted)
        numbers.push_back(number);
    return numbers;
}

void PathTree::walk(const Entry& parent, const Row& parent_row,
                    const std::function<void(const Entry&, Row&)>& visit) const {
    std::size_t place = 0;
    for (const std::size_t number : in_order(parent)) {
        check_stack();
        const Entry& entry = entries_[number];
        Row row = {fmt::format("{}{}{}", parent_row.index, parent_row.index.empty() ? "" : ".", ++place),
                   parent_row.path + "/" + spelling_of(entry.step),
                   label_of(entry.step),
                   entry.has,
                   1,
                   entry.occurrences,
                   entry.sample,
                   entry.is_cut};
        visit(entry, row);
        walk(entry, row, visit);
    }
}

void PathTree::for_each_row(const std::function<void(const Row&)>& take) const {
    std::unordered_map<std::string, std::set<std::string>> shapes;
    walk(entries_[0], {}, [&](const Entry& entry, const Row& row) {
        std::set<std::string> names;
        for (const std::size_t number : entry.children) {
            if (by_shape_ && !entries_[number].step.is_attribute)
                names.insert(spelling_of(entries_[number].step));
        }
        shapes[row.path].insert(fmt::format("{}", fmt::join(names, " ")));
    });
    walk(entries_[0], {}, [&](const Entry& /*entry*/, Row& row) {
        row.shapes = std::ssize(shapes[row.path]);
        take(row);
    });
}

}  // namespace xq::mediator
