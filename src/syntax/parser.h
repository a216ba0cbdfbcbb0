// From the text of a query to its syntax tree.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "syntax/module.h"

namespace xq {

// Finds the library modules that are imported.
class ModuleResolver {
public:
    struct Library {
        std::string name;  // for messages; the same name means the same module
        std::string text;
    };

    virtual ~ModuleResolver() = default;
    // Asked once for each location of an import, or with an empty one if it has none. Nothing is XQST0059.
    virtual std::optional<Library> find(std::string_view uri, std::string_view location,
                                        const SourceText& importer) = 0;
};

// Each of these also parses the library modules that the text imports, directly or not, as further sources.
// All names are resolved; variables and functions are left for the binder.
void parse_query(Module& module, ModuleResolver* resolver = nullptr);
void parse_library(Module& module, ModuleResolver* resolver = nullptr);  // the module's text is a library
Expr* parse_main_module(Module& module, SourceText& source, ModuleResolver* resolver);  // gives the body

// A query without imports. An error's location is an offset into the text.
std::unique_ptr<Module> parse_module(std::string text);

// Parses a type such as "xs:string?" or "function(item()) as xs:boolean", with the predeclared prefixes.
SequenceType parse_sequence_type(std::string_view text);

}  // namespace xq
