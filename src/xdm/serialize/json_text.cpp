#include "xdm/serialize/json_text.h"

#include <fmt/core.h>

#include <cstdint>

namespace xq {

void append_json_escape(std::string& out, char32_t character) {
    constexpr std::u32string_view short_ones = U"\"\\/\b\f\n\r\t";
    if (const std::size_t found = short_ones.find(character); found != std::u32string_view::npos) {
        out.append("\\") += R"("\/bfnrt)"[found];
    } else if (character > 0xFFFF) {
        append_json_escape(out, 0xD800 + ((character - 0x10000) >> 10));
        append_json_escape(out, 0xDC00 + (character & 0x3FF));
    } else {
        out += fmt::format("\\u{:04X}", std::uint32_t{character});
    }
}

}  // namespace xq
