#include "schema/schema_resources.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "xdm/characters.h"

namespace xq {
namespace {

std::string_view last_path_segment(std::string_view path) {
    const std::string_view segment = path.substr(path.find_last_of("/\\") + 1);
    return segment.empty() ? path : segment;
}

// Only printable ASCII, so that the result is still UTF-8.
std::string without_percent_escapes(std::string_view text) {
    std::string plain;
    while (!text.empty()) {
        unsigned code = 0;
        const bool is_escape =
            text.size() >= 3 && text.front() == '%' &&
            std::from_chars(text.data() + 1, text.data() + 3, code, 16).ptr == text.data() + 3 &&
            code >= ' ' && code <= '~';
        plain += is_escape ? static_cast<char>(code) : text.front();
        text.remove_prefix(is_escape ? 3 : 1);
    }
    return plain;
}

}  // namespace

const Resources::value_type* find_resource(const Resources& resources, std::string_view location) {
    if (const auto exact = resources.find(location); exact != resources.end())
        return &*exact;
    const std::string wanted = without_percent_escapes(location);
    const Resources::value_type* best = nullptr;
    std::ptrdiff_t best_length = 0;
    for (const auto& resource : resources) {
        const std::string name = without_percent_escapes(resource.first);
        if (last_path_segment(name) != last_path_segment(wanted))
            continue;
        const auto difference =
            std::mismatch(name.rbegin(), name.rend(), wanted.rbegin(), wanted.rend()).first;
        // A name that is wholly the end of the location beats one that only shares a slash with it.
        const std::ptrdiff_t length = difference - name.rbegin() + (difference == name.rend() ? 2 : 0);
        if (length > best_length) {
            best = &resource;
            best_length = length;
        }
    }
    return best;
}

std::string resource_name_for(std::string_view location) {
    return std::string(last_path_segment(without_percent_escapes(location)));
}

InputFault missing_resource(std::string_view location) {
    const std::string name = resource_name_for(location);
    return InputFault(fmt::format(R"(resource "{}" is missing)", name),
                      fmt::format(R"(Files and URLs such as "{}" are never opened.)", location),
                      fmt::format(R"(Supply its text as "{}" in "resources".)", name));
}

std::string resource_content(std::string_view text) {
    constexpr std::string_view byte_order_mark = "\uFEFF";
    if (text.starts_with(byte_order_mark))
        text.remove_prefix(byte_order_mark.size());
    std::string content;
    content.reserve(text.size());
    for (std::size_t index = 0; index < text.size(); ++index) {
        if (text[index] != '\r')
            content += text[index];
        else if (!text.substr(index + 1).starts_with('\n'))
            content += '\n';
    }

    // An SQL literal often starts with a line end.
    const std::string_view trimmed = trim_space(content);
    const std::size_t end = content.find("?>");
    if (trimmed.starts_with("<?xml") && end != std::string::npos && trimmed.size() > 5 &&
        is_xml_space(static_cast<unsigned char>(trimmed[5]))) {
        const auto body = content.begin() + static_cast<std::ptrdiff_t>(end) + 2;
        content.erase(std::remove_if(content.begin(), body, [](char c) { return c != '\n'; }), body);
    }
    return content;
}

}  // namespace xq
