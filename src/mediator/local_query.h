// From a query over a mediated document to one over a local document.
#pragma once

#include <optional>
#include <set>
#include <string>

#include "mediator/outline.h"
#include "mediator/way.h"
#include "syntax/module.h"

namespace xq::mediator {

// A query, bound and composed, and the calls of doc() in it that name the mediated document.
struct GlobalQuery {
    const Module& module;
    std::set<const Expr*> documents;
};

struct LocalDocument {
    std::string name;  // as the caller's doc() takes it
    Way ways;
    Outline outline;
};

enum class ResultShape : std::uint8_t { global, local };

// False only if the result, over this local document alone, can take nothing from it.
bool can_contribute(const GlobalQuery& query, const Way& ways);

// Both give what the query would if the mediated document had just this local one.
// The first puts local paths in the place of the global ones. It gives nothing for a query that needs the
// global nodes as such: for their identity, their ancestors, or one order among several ways.
std::optional<std::string> substitute_paths(const GlobalQuery& query, const LocalDocument& local,
                                            ResultShape shape);
// The second builds the document's part of the global one in the prolog.
std::string substitute_document(const GlobalQuery& query, const LocalDocument& local, ResultShape shape);

inline std::string local_query(const GlobalQuery& query, const LocalDocument& local, ResultShape shape) {
    std::optional<std::string> text = substitute_paths(query, local, shape);
    return text ? std::move(*text) : substitute_document(query, local, shape);
}

}  // namespace xq::mediator
