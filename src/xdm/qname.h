// Expanded names, cheap to copy and to compare.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "xdm/ref.h"

namespace xq {

inline constexpr std::string_view xml_namespace = "http://www.w3.org/XML/1998/namespace";
inline constexpr std::string_view xmlns_namespace = "http://www.w3.org/2000/xmlns/";
inline constexpr std::string_view xs_namespace = "http://www.w3.org/2001/XMLSchema";
inline constexpr std::string_view xsi_namespace = "http://www.w3.org/2001/XMLSchema-instance";
inline constexpr std::string_view fn_namespace = "http://www.w3.org/2005/xpath-functions";

class QName {
public:
    QName() = default;  // no name
    QName(std::string_view uri, std::string_view prefix, std::string_view local);
    explicit QName(std::string_view local) : QName({}, {}, local) {}

    explicit operator bool() const { return static_cast<bool>(parts_); }
    std::string_view uri() const { return parts_ ? std::string_view(parts_->uri) : ""; }
    std::string_view prefix() const { return parts_ ? std::string_view(parts_->prefix) : ""; }
    std::string_view local() const { return parts_ ? std::string_view(parts_->local) : ""; }
    std::size_t hash() const { return parts_ ? parts_->hash : 0; }
    std::string lexical() const;  // prefix:local

    // The prefix plays no part.
    bool operator==(const QName& other) const {
        return parts_ == other.parts_ ||
               (hash() == other.hash() && local() == other.local() && uri() == other.uri());
    }

private:
    struct Parts : Counted {
        std::string uri;
        std::string prefix;
        std::string local;
        std::size_t hash = 0;
    };
    Ref<const Parts> parts_;
};

struct QNameHash {
    std::size_t operator()(const QName& name) const { return name.hash(); }
};

const QName& nil_name();  // xsi:nil

// An empty prefix is the default namespace; an empty URI undeclares.
struct NamespaceBinding {
    std::string prefix;
    std::string uri;
    bool operator==(const NamespaceBinding&) const = default;
};

// Later bindings hide earlier ones.
using NamespaceBindings = std::vector<NamespaceBinding>;

// The URI that the prefix is bound to, or the empty string. "xml" is always bound.
std::string_view find_namespace(const NamespaceBindings& bindings, std::string_view prefix);

}  // namespace xq
