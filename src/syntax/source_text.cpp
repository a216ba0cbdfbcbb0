#include "syntax/source_text.h"

#include <fmt/core.h>

#include <algorithm>

#include "xdm/characters.h"

namespace xq {

std::string line_and_column(std::string_view text, Location location) {
    const std::string_view before = text.substr(0, location.offset);
    const std::size_t line_start = before.rfind('\n') + 1;
    return fmt::format("line {}, column {}", std::count(before.begin(), before.end(), '\n') + 1,
                       count_characters(before.substr(line_start)) + 1);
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

}  // namespace xq
