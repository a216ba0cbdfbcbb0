#include "syntax/imports.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "syntax/grammar.h"
#include "xdm/host.h"

namespace xq {
namespace {

class Loader {
public:
    Loader(Module& module, const SourceText& first, ModuleResolver* resolver)
        : module_(module), first_(first), resolver_(resolver) {}

    void follow(const Import& import, const std::string& location, SourceText& importer) {
        check_interrupts();
        const std::optional<ModuleResolver::Library> found =
            resolver_ ? resolver_->find(import.uri, location, importer) : std::nullopt;
        if (!found)
            throw not_found(import, location).at(import.location);
        const SourceText& library = load(*found);
        if (library.target_namespace != import.uri)
            throw wrong_module(import, *found, library.target_namespace).at(import.location);
        std::vector<const SourceText*>& imported = importer.imported;
        if (&library != &importer && std::find(imported.begin(), imported.end(), &library) == imported.end())
            imported.push_back(&library);
    }

private:
    const SourceText& load(const ModuleResolver::Library& library) {
        // A library that is checked by itself has no name to be recognized by.
        if (!first_.target_namespace.empty() && library.text == module_.text_of(first_))
            return first_;
        SourceText*& source = loaded_[library.name];
        if (!source) {
            source = &module_.add_source(library.name, library.text);
            source->owner = first_.index;
            Parser(module_, *source).parse_library_module();
        }
        return *source;
    }

    static Error not_found(const Import& import, const std::string& location) {
        if (!location.empty())
            return {"XQST0059", fmt::format("cannot find a module at \"{}\"", location)};
        return Error("XQST0059", fmt::format("cannot find a module for namespace \"{}\"", import.uri))
            .with_hint(R"(Name the function that holds it: at "function_name".)");
    }

    static Error wrong_module(const Import& import, const ModuleResolver::Library& library,
                              const std::string& target) {
        if (target.empty())
            return {"XQST0059", fmt::format("{} has no module declaration", library.name)};
        return {"XQST0059",
                fmt::format(R"({} has the namespace "{}", not "{}")", library.name, target, import.uri)};
    }

    Module& module_;
    const SourceText& first_;
    ModuleResolver* resolver_;
    std::unordered_map<std::string, SourceText*> loaded_;
};

}  // namespace

void load_imports(Module& module, SourceText& source, ModuleResolver* resolver) {
    Loader loader(module, source, resolver);
    for (std::size_t index = source.index; index < module.sources.size(); ++index) {
        SourceText& importer = module.sources[index];
        for (const Import& import : importer.imports) {
            if (import.locations.empty())
                loader.follow(import, {}, importer);
            for (const std::string& location : import.locations)
                loader.follow(import, location, importer);
        }
    }
}

}  // namespace xq
