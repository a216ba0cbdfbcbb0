#include "schema/document/fault.h"

#include <fmt/core.h>

#include <algorithm>

#include "xdm/characters.h"

namespace xq {

std::string excerpt_of(std::string_view text, std::size_t max_bytes) {
    std::string excerpt;
    std::size_t position = 0;
    while (position < std::min(text.size(), max_bytes))
        append_utf8(excerpt, decode_utf8(text, position));
    return position < text.size() ? excerpt + "..." : excerpt;
}

std::string quoted_alternatives(std::span<const std::string> names) {
    constexpr std::size_t max_shown = 20;
    std::string list;
    for (std::size_t index = 0; index < std::min(names.size(), max_shown); ++index) {
        if (index > 0)
            list += index + 1 == names.size() ? " or " : ", ";
        list += fmt::format(R"("{}")", excerpt_of(names[index]));
    }
    if (names.size() > max_shown)
        list += fmt::format(" or one of {} more", names.size() - max_shown);
    return list;
}

}  // namespace xq
