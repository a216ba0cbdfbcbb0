// Follows a query's paths through the view trees of the documents that it names.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <unordered_map>

#include "syntax/module.h"
#include "view/base_view.h"

namespace xq {

struct Composition {
    std::unordered_map<Expr*, BaseView*> documents;  // the calls of doc() whose relation is known
    std::optional<Error> unknown_document;           // what the first other one will raise, if it is reached
};

// The string that a global variable is known to hold before the query runs.
using KnownString = std::function<std::optional<std::string>(const Variable&)>;

// Records in each base view which columns the query reads and how far its paths stray. Raises XPST0005 for
// a name step that can match nothing, and respells one that is wrong only in letter case.
Composition compose(Module& module, BaseViews& views, const KnownString& known_string);

}  // namespace xq
