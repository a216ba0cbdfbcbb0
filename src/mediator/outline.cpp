#include "mediator/outline.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <unordered_set>

#include "analysis/name_check.h"
#include "catalog/collection.h"
#include "exec/compiled_query.h"
#include "schema/schema.h"
#include "xdm/host.h"
#include "xdm/spelling.h"

namespace xq::mediator {
namespace {

std::string names_hint(const PathStep& step, const std::vector<PathStep>& known) {
    std::vector<std::string> names;
    for (const PathStep& other : known) {
        if (other.name.local() == step.name.local())
            return perhaps_you_meant(std::vector{spelling_of(other)});
        names.push_back(spelling_of(other));
    }
    if (std::string hint = spelling_hint(spelling_of(step), names); !hint.empty() || names.empty())
        return hint;
    constexpr std::size_t most_shown = 20;
    const bool has_more = names.size() > most_shown;
    names.resize(std::min(names.size(), most_shown));
    return fmt::format(R"(The names at this place are "{}"{}.)", fmt::join(names, R"(", ")"),
                       has_more ? " and others" : "");
}

}  // namespace

Outline::Outline() : places_{{{}, true}, {{}, true, true, true}, {}} {}

Outline::Outline(const Grammar& grammar) : Outline() {
    const std::size_t first = places_.size();
    places_[0].is_open = grammar.roots.empty();
    places_[anything].is_typed = false;
    for (const Grammar::Element& root : grammar.roots)
        places_[0].edges.push_back({{root.name}, first + root.type});
    for (const Grammar::Type& type : grammar.types) {
        Place place = {{}, type.is_open, type.has_open_attributes};
        for (const QName& attribute : type.attributes)
            place.edges.push_back({{attribute, true}, leaf});
        for (const Grammar::Element& child : type.children)
            place.edges.push_back({{child.name}, first + child.type});
        places_.push_back(std::move(place));
    }
}

Outline::Outline(const ViewNode& document) : Outline() {
    places_[0].is_open = false;
    std::map<const ViewNode*, std::size_t> numbers = {{&document, 0}};
    for (std::vector<const ViewNode*> waiting = {&document}; !waiting.empty();) {
        check_interrupts();
        const ViewNode& node = *waiting.back();
        waiting.pop_back();
        const std::size_t number = numbers[&node];
        places_[number].is_typed = node.column && node.column->type->kind != SqlKind::text;
        for (const ViewNode* child : node.children) {
            if (child->is_open) {
                places_[number].is_open = places_[number].has_open_attributes = true;
            } else if (child->kind == NodeKind::element || child->kind == NodeKind::attribute) {
                const auto [entry, is_new] = numbers.try_emplace(child, places_.size());
                if (is_new) {
                    places_.emplace_back();
                    waiting.push_back(child);
                }
                places_[number].edges.push_back({{child->name, child->kind == NodeKind::attribute},
                                                 entry->second,
                                                 child->column && !child->column->is_readable});
            }
        }
    }
}

Outline::Outline(const Collection& collection) : Outline() {
    places_[anything].is_typed = false;
    std::map<const StoredPath*, std::size_t> numbers = {{collection.documents().top, 0}};
    for (const StoredPath& path : collection.paths) {
        if (numbers.try_emplace(&path, places_.size()).second)
            places_.emplace_back();
    }
    for (const StoredPath& path : collection.paths) {
        check_interrupts();
        const StoredPath::Markup& markup = path.markup;
        Place& place = places_[numbers[&path]];
        place.is_open = markup.has_any_element || !markup.elements.empty();
        place.has_open_attributes = markup.has_any_attribute || !markup.attributes.empty();
        for (const StoredPath* child : path.children)
            place.edges.push_back(
                {{child->name, child->kind == NodeKind::attribute}, numbers[&child->content()]});
    }
}

Outline Outline::of_schema(std::string_view text, std::string_view root) {
    return Outline(Schema(text, root, {}).grammar());
}

Outline Outline::of_document(std::string_view name, const StoredQuery* scope, Database& database) {
    const Document document = database.find_document(name, scope);
    if (std::holds_alternative<std::monostate>(document))
        throw unknown_document(name, database, scope);
    if (const auto* table = std::get_if<const Table*>(&document))
        return Outline(ViewTree(**table).document());
    if (const auto* stored = std::get_if<StoredDocument>(&document); stored && stored->collection)
        return Outline(*stored->collection);
    Outline outline;
    if (const auto* view = std::get_if<const StoredQuery*>(&document)) {
        database.run_as(**view, [&] {
            const CompiledQuery query(
                {.text = (*view)->text,
                 .kind = QueryRequest::Kind::view,
                 .goal = QueryRequest::Goal::check,
                 .chain = Linker::extended(scope ? ViewChain{scope} : ViewChain{}, **view)},
                {}, database);
            outline = Outline(*query.view_tree);
        });
    }
    return outline;
}

Outline::Places Outline::with_descendants(const Places& places) const {
    Places reached = places;
    for (std::vector<std::size_t> waiting(places.begin(), places.end()); !waiting.empty();) {
        check_interrupts();
        const Place& place = places_[waiting.back()];
        waiting.pop_back();
        if (place.is_open)
            reached.insert(anything);
        for (const Edge& edge : place.edges) {
            if (reached.insert(edge.place).second)
                waiting.push_back(edge.place);
        }
    }
    return reached;
}

Outline::Places Outline::follow(const Places& places, const PathStep& step) const {
    Places reached;
    for (const std::size_t number : step.is_deep ? with_descendants(places) : places) {
        check_interrupts();
        const Place& place = places_[number];
        if (step.is_attribute ? place.has_open_attributes : place.is_open)
            reached.insert(step.is_attribute ? leaf : anything);
        for (const Edge& edge : place.edges) {
            if (edge.step.name == step.name && edge.step.is_attribute == step.is_attribute)
                reached.insert(edge.place);
        }
    }
    return reached;
}

Outline::Places Outline::find(PathView path) const {
    Places places = top();
    for (const PathStep& step : path)
        places = follow(places, step);
    return places;
}

Path Outline::require(PathView path, std::string_view document) const {
    Path found;
    Places places = top();
    for (PathStep step : path) {
        if (follow(places, step).empty()) {
            const std::vector<PathStep> known = children(step.is_deep ? with_descendants(places) : places);
            const auto is_meant = [&](const PathStep& other) {
                return other.is_attribute == step.is_attribute && other.name.uri() == step.name.uri() &&
                       equal_but_for_case(other.name.local(), step.name.local());
            };
            if (std::count_if(known.begin(), known.end(), is_meant) != 1)
                throw Error("XPST0005", fmt::format(R"(path "{}" can match nothing in {})",
                                                    to_string(path.first(found.size() + 1)), document))
                    .with_hint(names_hint(step, known));
            step.name = std::find_if(known.begin(), known.end(), is_meant)->name;
        }
        places = follow(places, step);
        found.push_back(step);
    }
    return found;
}

std::vector<PathStep> Outline::children(const Places& places) const {
    std::vector<PathStep> steps;
    std::unordered_set<std::string> seen;
    for (const std::size_t number : places) {
        check_interrupts();
        for (const Edge& edge : places_[number].edges) {
            if (!edge.is_hidden && seen.insert(spelling_of(edge.step)).second)
                steps.push_back(edge.step);
        }
    }
    return steps;
}

bool Outline::is_open(const Places& places) const {
    return std::any_of(places.begin(), places.end(), [&](std::size_t number) {
        const Place& place = places_[number];
        return place.is_open || std::any_of(place.edges.begin(), place.edges.end(),
                                            [](const Edge& edge) { return edge.is_hidden; });
    });
}

bool Outline::is_typed(const Places& places) const {
    return std::any_of(places.begin(), places.end(),
                       [&](std::size_t place) { return places_[place].is_typed; });
}

}  // namespace xq::mediator
