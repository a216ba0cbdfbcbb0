// URLs, read as libcurl reads them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace xq::source {

// "https://host:443"; nothing for another scheme than http and https, or for a URL with a user name.
std::optional<std::string> origin_of(const std::string& url);
std::optional<std::string> resolve_url(const std::string& base, const std::string& reference);

std::string url_encode(std::string_view value);
std::string without_final_slash(std::string url);

using UrlParameters = std::vector<std::pair<std::string, std::string>>;
std::string encode_form(const UrlParameters& parameters);

}  // namespace xq::source
