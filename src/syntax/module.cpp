#include "syntax/module.h"

#include <algorithm>
#include <iterator>
#include <limits>

namespace xq {
namespace {

std::uint32_t checked_offset(std::size_t offset) {
    if (offset >= std::numeric_limits<std::uint32_t>::max())
        throw LimitExceeded("the query, with its views and modules, is longer than 4 GB");
    return static_cast<std::uint32_t>(offset);
}

}  // namespace

const NamespaceBindings& Prolog::namespaces_at(Location place) const {
    for (const NamespaceScope& scope : constructor_scopes) {
        if (place.offset >= scope.range.offset && place.offset - scope.range.offset < scope.range.length)
            return *scope.namespaces;
    }
    return *namespaces;
}

std::vector<FunctionDeclaration*> Unit::visible_functions() const {
    std::vector<FunctionDeclaration*> visible;
    for (const Unit* library : imported)
        std::copy_if(library->functions.begin(), library->functions.end(), std::back_inserter(visible),
                     [](const FunctionDeclaration* function) { return !function->is_private; });
    visible.insert(visible.end(), functions.begin(), functions.end());
    return visible;
}

Module::Module(std::string query)
    : text(std::move(query)),
      units(1),
      prolog(units.front().prolog),
      context_item(units.front().context_item),
      query_length_(checked_offset(text.size())) {
    units.front().range.length = query_length_;
}

void Module::add_global(const VariableDeclaration& declaration) {
    declaration.variable->is_global = true;
    declaration.variable->slot = static_cast<std::uint32_t>(globals.size());
    globals.push_back(declaration);
}

Unit& Module::add_unit(std::string name, std::string_view unit_text) {
    // The separator keeps the end of one unit apart from the start of the next.
    const std::uint32_t start = checked_offset(text.size() + 1);
    const std::uint32_t end = checked_offset(start + unit_text.size());
    text.append("\n").append(unit_text);
    Unit& unit = units.emplace_back();
    unit.name = std::move(name);
    unit.range = {start, end - start};
    unit.index = unit.owner = units.size() - 1;
    return unit;
}

std::string_view Module::text_of(const Unit& unit) const {
    return std::string_view(text).substr(unit.range.offset, unit.range.length);
}

const Unit& Module::unit_at(Location place) const {
    const auto after = std::partition_point(
        units.begin(), units.end(), [&](const Unit& unit) { return unit.range.offset <= place.offset; });
    return *std::prev(after);
}

}  // namespace xq
