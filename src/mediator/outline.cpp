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

void add_place(Outline::Places& places, const ViewNode* node) {
    if (std::ranges::find(places, node) == places.end())
        places.push_back(node);
}

// Whether it stands for elements, or attributes, of names that are not listed.
bool is_any(const ViewNode& node, bool as_attribute) {
    if (!node.is_open || (node.is_only_attributes && !as_attribute))
        return false;
    return !node.markup || (as_attribute ? node.markup->has_attributes() : node.markup->has_elements());
}

Outline::Places with_descendants(const Outline::Places& places) {
    Outline::Places reached;
    std::unordered_set<const ViewNode*> seen;
    for (const ViewNode* origin : places) {
        for (const ViewNode* node :
             origin ? follow(*origin, Axis::descendant_or_self) : Outline::Places{nullptr}) {
            if (const ViewNode* place = node && !is_any(*node, false) ? node : nullptr;
                seen.insert(place).second)
                reached.push_back(place);
        }
    }
    return reached;
}

// A column that the caller may not read, whose name is told to no one.
bool is_hidden(const ViewNode& node) {
    return node.column && !node.column->is_readable;
}

std::shared_ptr<const ViewNode> document_of(const std::shared_ptr<const ViewTree>& tree) {
    return {tree, &tree->document()};
}

}  // namespace

Outline Outline::of_schema(std::string_view text, std::string_view root) {
    return {document_of(std::make_shared<ViewTree>(Schema(text, root, {}).grammar())), false};
}

Outline Outline::of_document(std::string_view name, const StoredQuery* scope, Database& database) {
    const Document document = database.find_document(name, scope);
    if (const auto* table = std::get_if<const Table*>(&document))
        return {document_of(std::make_shared<ViewTree>(**table)), true};
    if (const auto* stored = std::get_if<StoredDocument>(&document))
        return stored->collection
                   ? Outline(document_of(std::make_shared<ViewTree>(*stored->collection)), false)
                   : Outline();
    const auto* view = std::get_if<const StoredQuery*>(&document);
    if (!view)
        throw unknown_document(name, database, scope);
    const QueryRequest request = {.text = (*view)->text,
                                  .kind = QueryRequest::Kind::view,
                                  .goal = QueryRequest::Goal::check,
                                  .chain = Linker::extended(scope ? ViewChain{scope} : ViewChain{}, **view)};
    std::shared_ptr<const CompiledQuery> query;
    database.run_as(**view, [&] { query = std::make_shared<CompiledQuery>(request, Variables{}, database); });
    return {{query, query->view_tree}, true};
}

Outline::Places Outline::follow(const Places& places, const PathStep& step) const {
    static const ViewNode any_attribute = {.kind = NodeKind::attribute};
    const ViewNode* const unknown = step.is_attribute ? &any_attribute : nullptr;
    Places reached;
    for (const ViewNode* origin : step.is_deep ? with_descendants(places) : places) {
        check_interrupts();
        if (!origin) {
            add_place(reached, unknown);
            continue;
        }
        for (const ViewNode* node : xq::follow(*origin, step.is_attribute ? Axis::attribute : Axis::child)) {
            if (is_any(*node, step.is_attribute))
                add_place(reached, unknown);
            else if (!node->is_open && node->name == step.name &&
                     node->kind != NodeKind::processing_instruction)
                add_place(reached, node->same_content ? node->same_content : node);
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
    for (const ViewNode* place : places) {
        check_interrupts();
        for (const ViewNode* child : place ? place->children : Places()) {
            const PathStep step = {child->name, child->kind == NodeKind::attribute};
            if (!child->is_open && (step.is_attribute || child->kind == NodeKind::element) &&
                !is_hidden(*child) && seen.insert(spelling_of(step)).second)
                steps.push_back(step);
        }
    }
    return steps;
}

bool Outline::is_open(const Places& places) const {
    const auto is_untold = [](const ViewNode* child) {
        return is_any(*child, false) || (child->name && is_hidden(*child));
    };
    return std::ranges::any_of(places, [&](const ViewNode* place) {
        return !place || std::ranges::any_of(place->children, is_untold);
    });
}

bool Outline::is_typed(const Places& places) const {
    return may_be_typed_ && std::ranges::any_of(places, [](const ViewNode* place) {
               return !place || (place->column && place->column->type->kind != SqlKind::text);
           });
}

}  // namespace xq::mediator
