#include "syntax/namespaces.h"

#include <algorithm>

#include "xdm/error.h"

namespace xq {
namespace {

struct KnownNamespace {
    std::string_view prefix;
    std::string_view uri;
    bool is_reserved;
};

constexpr KnownNamespace known_namespaces[] = {
    {"xml", xml_namespace, true},
    {"xs", xs_namespace, true},
    {"xsi", xsi_namespace, true},
    {"fn", fn_namespace, true},
    {"math", "http://www.w3.org/2005/xpath-functions/math", true},
    {"map", "http://www.w3.org/2005/xpath-functions/map", true},
    {"array", "http://www.w3.org/2005/xpath-functions/array", true},
    {"local", "http://www.w3.org/2005/xquery-local-functions", false},
    {"err", error_namespace, false},
    {"output", output_namespace, false},
    {"sql", "urn:xquery_wrapper:sql", false},
};

}  // namespace

NamespaceBindings predeclared_namespaces() {
    NamespaceBindings bindings;
    for (const KnownNamespace& known : known_namespaces)
        bindings.push_back({std::string(known.prefix), std::string(known.uri)});
    return bindings;
}

bool is_reserved_namespace(std::string_view uri) {
    return uri == xquery_namespace ||
           std::any_of(std::begin(known_namespaces), std::end(known_namespaces),
                       [&](const KnownNamespace& known) { return known.is_reserved && known.uri == uri; });
}

}  // namespace xq
