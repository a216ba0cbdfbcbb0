#include "syntax/uri.h"

#include <algorithm>

#include "xdm/ascii.h"
#include "xdm/host.h"

namespace xq {
namespace {

bool is_scheme_character(char c) {
    return is_ascii_alphanumeric(c) || c == '+' || c == '-' || c == '.';
}

// Cuts off and returns what comes before the first delimiter at or after `from`.
std::string_view cut_before(std::string_view& text, std::string_view delimiters, std::size_t from = 0) {
    const std::string_view head = text.substr(0, text.find_first_of(delimiters, from));
    text.remove_prefix(head.size());
    return head;
}

std::string remove_dot_segments(std::string_view path) {
    std::string result;
    while (!path.empty()) {
        check_interrupts();
        const std::string_view segment = cut_before(path, "/", 1);
        if (segment == "." || segment == "..") {
            path.remove_prefix(path.empty() ? 0 : 1);
        } else if (segment == "/." || segment == "/..") {
            if (segment == "/..") {
                const std::size_t slash = result.rfind('/');
                result.resize(slash == std::string::npos ? 0 : slash);
            }
            if (path.empty())
                result += '/';
        } else {
            result += segment;
        }
    }
    return result;
}

std::string merge_paths(const UriParts& base, std::string_view relative) {
    if (!base.authority.empty() && base.path.empty())
        return std::string("/").append(relative);
    return std::string(base.path.substr(0, base.path.rfind('/') + 1)).append(relative);
}

}  // namespace

UriParts::UriParts(std::string_view uri) {
    const std::size_t colon = uri.find_first_of(":/?#");
    if (colon != std::string_view::npos && uri[colon] == ':') {
        scheme = uri.substr(0, colon + 1);
        uri.remove_prefix(scheme.size());
    }
    if (uri.starts_with("//"))
        authority = cut_before(uri, "/?#", 2);
    path = cut_before(uri, "?#");
    query = cut_before(uri, "#");
    fragment = uri;
}

bool is_uri_reference(std::string_view text) {
    const UriParts parts(text);
    if (!parts.scheme.empty() &&
        !(is_ascii_letter(parts.scheme.front()) &&
          std::all_of(parts.scheme.begin(), parts.scheme.end() - 1, is_scheme_character)))
        return false;
    for (std::size_t at = text.find('%'); at != std::string_view::npos; at = text.find('%', at + 1)) {
        const std::string_view digits = text.substr(at + 1, 2);
        if (digits.size() < 2 || digits.find_first_not_of("0123456789ABCDEFabcdef") != std::string_view::npos)
            return false;
    }
    return parts.fragment.find('#', 1) == std::string_view::npos;
}

std::string resolve_uri(std::string_view reference, std::string_view base) {
    const UriParts relative(reference);
    if (!relative.scheme.empty() || base.empty())
        return std::string(reference);
    const UriParts origin(base);
    std::string result(origin.scheme);
    result += relative.authority.empty() ? origin.authority : relative.authority;
    std::string_view query = relative.query;
    if (!relative.authority.empty() || relative.path.starts_with('/')) {
        result += remove_dot_segments(relative.path);
    } else if (!relative.path.empty()) {
        result += remove_dot_segments(merge_paths(origin, relative.path));
    } else {
        result += origin.path;
        if (query.empty())
            query = origin.query;
    }
    return result.append(query).append(relative.fragment);
}

}  // namespace xq
