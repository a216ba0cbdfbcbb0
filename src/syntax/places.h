// Pointing at a place in a query's text.
#pragma once

#include <string>
#include <string_view>

#include "syntax/module.h"

namespace xq {

struct TextPosition {
    std::int64_t line = 1;
    std::int64_t column = 1;  // in characters
};

TextPosition position_of(const Module& module, Location location);  // within its own unit
// As in: line 2, column 7; or: line 2, column 7 of XML view "catalog"
std::string line_and_column(const Module& module, Location location);

// The text at the location on one line, shortened when long.
std::string excerpt(std::string_view text, Location location);

// Runs the action. An Error leaves it with its place put into words, which outlast the module.
void add_place(Error& error, const Module& module);
template <class Action>
auto with_places(const Module& module, const Action& action) {
    try {
        return action();
    } catch (Error& error) {
        add_place(error, module);
        throw;
    }
}

}  // namespace xq
