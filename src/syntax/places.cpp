#include "syntax/places.h"

#include <fmt/core.h>

#include <algorithm>

#include "xdm/characters.h"

namespace xq {
namespace {

TextPosition position_after(std::string_view text) {
    const std::string_view last_line = text.substr(text.rfind('\n') + 1);
    return {std::count(text.begin(), text.end(), '\n') + 1,
            static_cast<std::int64_t>(count_characters(last_line)) + 1};
}

std::string to_string(TextPosition position) {
    return fmt::format("line {}, column {}", position.line, position.column);
}

}  // namespace

TextPosition position_of(const Module& module, Location location) {
    const Unit& unit = module.unit_at(location);
    return position_after(module.text_of(unit).substr(0, location.offset - unit.range.offset));
}

std::string line_and_column(const Module& module, Location location) {
    const std::string& name = module.unit_at(location).name;
    return to_string(position_of(module, location)) + (name.empty() ? "" : " of " + name);
}

std::string excerpt(std::string_view text, Location location) {
    constexpr std::size_t longest = 70;
    std::string shown =
        collapse_space(text.substr(std::min<std::size_t>(location.offset, text.size()), location.length));
    std::size_t end = 0;
    for (std::size_t count = 0; count < longest && end < shown.size(); ++count)
        decode_utf8(shown, end);
    return end < shown.size() ? shown.substr(0, end) + "..." : shown;
}

void add_place(Error& error, const Module& module) {
    const std::optional<Location> location = std::exchange(error.location, std::nullopt);
    if (!location)
        return;
    const Location unit = module.unit_at(*location).range;
    const bool is_at_end = location->offset >= unit.offset + unit.length;
    const std::string text = is_at_end ? "" : excerpt(module.text, *location);
    if (!error.detail.empty())
        error.detail += '\n';
    error.detail += "At " + line_and_column(module, *location) +
                    (is_at_end      ? ", the end of the query."
                     : text.empty() ? "."
                                    : ": " + text);
}

}  // namespace xq
