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

std::vector<FunctionDeclaration*> SourceText::visible_functions() const {
    std::vector<FunctionDeclaration*> visible;
    for (const SourceText* library : imported)
        std::copy_if(library->functions.begin(), library->functions.end(), std::back_inserter(visible),
                     [](const FunctionDeclaration* function) { return !function->is_private; });
    visible.insert(visible.end(), functions.begin(), functions.end());
    return visible;
}

Module::Module(std::string query)
    : text(std::move(query)),
      sources(1),
      prolog(sources.front().prolog),
      context_item(sources.front().context_item),
      query_length_(checked_offset(text.size())) {
    sources.front().range.length = query_length_;
}

void Module::add_global(const VariableDeclaration& declaration) {
    declaration.variable->is_global = true;
    declaration.variable->slot = static_cast<std::uint32_t>(globals.size());
    globals.push_back(declaration);
}

SourceText& Module::add_source(std::string name, std::string_view source_text) {
    // The separator keeps the end of one source apart from the start of the next.
    const std::uint32_t start = checked_offset(text.size() + 1);
    const std::uint32_t end = checked_offset(start + source_text.size());
    text.append("\n").append(source_text);
    SourceText& source = sources.emplace_back();
    source.name = std::move(name);
    source.range = {start, end - start};
    source.index = source.owner = sources.size() - 1;
    return source;
}

std::string_view Module::text_of(const SourceText& source) const {
    return std::string_view(text).substr(source.range.offset, source.range.length);
}

const SourceText& Module::source_at(Location place) const {
    const auto after = std::partition_point(sources.begin(), sources.end(), [&](const SourceText& source) {
        return source.range.offset <= place.offset;
    });
    return *std::prev(after);
}

}  // namespace xq
