#include "syntax/parse/imports.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "syntax/parse/grammar.h"
#include "xdm/host.h"

namespace xq {
namespace {

class Loader {
public:
    Loader(Module& module, const Unit& first, ModuleResolver* resolver)
        : module_(module), first_(first), resolver_(resolver) {}

    void follow(const Import& import, const std::string& location, Unit& importer) {
        check_interrupts();
        const std::optional<ModuleResolver::Library> found =
            resolver_ ? resolver_->find(import.uri, location, importer) : std::nullopt;
        if (!found)
            throw not_found(import, location).at(import.location);
        const Unit& library = load(*found);
        if (library.target_namespace != import.uri)
            throw wrong_module(import, *found, library.target_namespace).at(import.location);
        std::vector<const Unit*>& imported = importer.imported;
        if (&library != &importer && std::find(imported.begin(), imported.end(), &library) == imported.end())
            imported.push_back(&library);
    }

private:
    const Unit& load(const ModuleResolver::Library& library) {
        // A library that is checked by itself has no name to be recognized by.
        if (!first_.target_namespace.empty() && library.text == module_.text_of(first_))
            return first_;
        Unit*& unit = loaded_[library.name];
        if (!unit) {
            unit = &module_.add_unit(library.name, library.text);
            unit->owner = first_.index;
            Parser(module_, *unit).parse_library_module();
        }
        return *unit;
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
    const Unit& first_;
    ModuleResolver* resolver_;
    std::unordered_map<std::string, Unit*> loaded_;
};

}  // namespace

void load_imports(Module& module, Unit& unit, ModuleResolver* resolver) {
    Loader loader(module, unit, resolver);
    for (std::size_t index = unit.index; index < module.units.size(); ++index) {
        Unit& importer = module.units[index];
        for (const Import& import : importer.imports) {
            if (import.locations.empty())
                loader.follow(import, {}, importer);
            for (const std::string& location : import.locations)
                loader.follow(import, location, importer);
        }
    }
}

}  // namespace xq
