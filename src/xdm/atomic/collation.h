// Collations: the ways in which strings compare and match.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "xdm/ref.h"

namespace xq {

inline constexpr std::string_view codepoint_collation_uri =
    "http://www.w3.org/2005/xpath-functions/collation/codepoint";

class Collation : public Counted {
public:
    // A range of bytes.
    struct Match {
        std::size_t offset = 0;
        std::size_t length = 0;
    };

    virtual bool is_codepoint() const { return false; }
    virtual int compare(std::string_view left, std::string_view right) const = 0;  // -1, 0 or 1
    virtual bool equals(std::string_view left, std::string_view right) const {
        return compare(left, right) == 0;
    }
    // Octets that compare as the strings do.
    virtual std::string sort_key(std::string_view text) const = 0;

    // The first match. An empty pattern matches at the start.
    virtual std::optional<Match> find(std::string_view text, std::string_view pattern) const = 0;
    virtual bool starts_with(std::string_view text, std::string_view pattern) const = 0;
    virtual bool ends_with(std::string_view text, std::string_view pattern) const = 0;
};

const Collation& codepoint_collation();

// By absolute URI: code point, HTML ASCII case-insensitive, or UCA. For an unknown one, the first gives
// null and the second raises FOCH0002.
Ref<const Collation> find_collation(std::string_view uri);
Ref<const Collation> require_collation(std::string_view uri);

}  // namespace xq
