// Resolves relative URI references, as RFC 3986 does.
#pragma once

#include <string>
#include <string_view>

namespace xq {

// The five components. Each keeps its delimiter, so that an empty one differs from an absent one.
struct UriParts {
    explicit UriParts(std::string_view uri);

    std::string_view scheme;     // "http:"
    std::string_view authority;  // "//example.org"
    std::string_view path;
    std::string_view query;     // "?a=1"
    std::string_view fragment;  // "#top"
};

// As lenient as xs:anyURI: characters that a URI would have to escape are let through.
bool is_uri_reference(std::string_view text);

// A reference that has a scheme comes back unchanged.
std::string resolve_uri(std::string_view reference, std::string_view base);

}  // namespace xq
