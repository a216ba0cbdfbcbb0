// Finds the library modules that are imported.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "syntax/module.h"

namespace xq {

class ModuleResolver {
public:
    struct Library {
        std::string name;  // for messages; the same name means the same module
        std::string text;
    };

    virtual ~ModuleResolver() = default;
    // Asked once for each location of an import, or with an empty one if it has none. Nothing is XQST0059.
    virtual std::optional<Library> find(std::string_view uri, std::string_view location,
                                        const Unit& importer) = 0;
};

}  // namespace xq
