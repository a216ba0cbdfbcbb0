// The namespaces that every query knows, and those in which it may declare nothing.
#pragma once

#include <string_view>

#include "xdm/qname.h"

namespace xq {

inline constexpr std::string_view output_namespace = "http://www.w3.org/2010/xslt-xquery-serialization";
inline constexpr std::string_view xquery_namespace = "http://www.w3.org/2012/xquery";

NamespaceBindings predeclared_namespaces();
bool is_reserved_namespace(std::string_view uri);

}  // namespace xq
