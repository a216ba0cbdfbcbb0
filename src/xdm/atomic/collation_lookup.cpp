// Finds collations by their URIs, and holds those that need no ICU.
#include "xdm/atomic/collation.h"

#include <algorithm>
#include <cstring>
#include <utility>
#include <vector>

#include "xdm/ascii.h"
#include "xdm/atomic/atomic.h"
#include "xdm/atomic/collation_uca.h"
#include "xdm/error.h"

namespace xq {
namespace {

constexpr std::string_view html_collation_uri =
    "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";
constexpr std::string_view uca_collation_uri = "http://www.w3.org/2013/collation/UCA";

// UTF-8 sorts by code point when it is compared as octets.
class CodepointCollation final : public Collation {
public:
    bool is_codepoint() const override { return true; }
    int compare(std::string_view left, std::string_view right) const override {
        return std::clamp(left.compare(right), -1, 1);
    }
    bool equals(std::string_view left, std::string_view right) const override { return left == right; }
    std::string sort_key(std::string_view text) const override { return std::string(text); }

    std::optional<Match> find(std::string_view text, std::string_view pattern) const override {
        if (pattern.empty())
            return Match();
        // Unlike string_view::find, memmem takes linear time at worst.
        const void* found =
            text.empty() ? nullptr : memmem(text.data(), text.size(), pattern.data(), pattern.size());
        if (!found)
            return std::nullopt;
        return Match{static_cast<std::size_t>(static_cast<const char*>(found) - text.data()), pattern.size()};
    }
    bool starts_with(std::string_view text, std::string_view pattern) const override {
        return text.starts_with(pattern);
    }
    bool ends_with(std::string_view text, std::string_view pattern) const override {
        return text.ends_with(pattern);
    }
};

class AsciiCaseInsensitiveCollation final : public Collation {
public:
    int compare(std::string_view left, std::string_view right) const override {
        return codepoint_collation().compare(sort_key(left), sort_key(right));
    }
    std::string sort_key(std::string_view text) const override { return ascii_lower(text); }
    std::optional<Match> find(std::string_view text, std::string_view pattern) const override {
        return codepoint_collation().find(sort_key(text), sort_key(pattern));
    }
    bool starts_with(std::string_view text, std::string_view pattern) const override {
        return equals(text.substr(0, pattern.size()), pattern);
    }
    bool ends_with(std::string_view text, std::string_view pattern) const override {
        return text.size() >= pattern.size() && equals(text.substr(text.size() - pattern.size()), pattern);
    }
};

// Functions name their collation anew in every call, and ICU is slow to open one.
Ref<const Collation> cached_uca_collation(std::string_view parameters) {
    constexpr std::size_t max_entries = 8;
    constexpr std::size_t max_key_size = 256;
    static std::vector<std::pair<std::string, Ref<const Collation>>> cache;

    for (const auto& [key, collation] : cache) {
        if (key == parameters)
            return collation;
    }
    Ref<const Collation> collation = make_uca_collation(parameters);
    if (parameters.size() <= max_key_size) {
        if (cache.size() == max_entries)
            cache.erase(cache.begin());
        cache.emplace_back(parameters, collation);
    }
    return collation;
}

}  // namespace

const Collation& codepoint_collation() {
    static const Ref<const Collation> collation = make_ref<CodepointCollation>();
    return *collation;
}

Ref<const Collation> find_collation(std::string_view uri) {
    if (uri == codepoint_collation_uri)
        return Ref<const Collation>(&codepoint_collation());
    if (uri == html_collation_uri) {
        static const Ref<const Collation> collation = make_ref<AsciiCaseInsensitiveCollation>();
        return collation;
    }
    if (uri.substr(0, uri.find('?')) == uca_collation_uri)
        return cached_uca_collation(uri.substr(std::min(uca_collation_uri.size() + 1, uri.size())));
    return {};
}

Ref<const Collation> require_collation(std::string_view uri) {
    if (Ref<const Collation> collation = find_collation(uri))
        return collation;
    throw Error("FOCH0002", "collation " + quote_value(uri) + " is not supported")
        .with_hint("For the order of a language, use a URI such as \"" + std::string(uca_collation_uri) +
                   "?lang=de\".");
}

}  // namespace xq
