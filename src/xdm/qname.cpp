#include "xdm/qname.h"

namespace xq {

QName::QName(std::string_view uri, std::string_view prefix, std::string_view local) {
    const auto parts = make_ref<Parts>();
    parts->uri = uri;
    parts->prefix = prefix;
    parts->local = local;
    const std::hash<std::string_view> hash_of;
    parts->hash = hash_of(uri) * 31 + hash_of(local);
    parts_ = parts;
}

std::string QName::lexical() const {
    std::string text(prefix());
    if (!text.empty())
        text += ':';
    return text.append(local());
}

const QName& nil_name() {
    static const QName name(xsi_namespace, "xsi", "nil");
    return name;
}

std::string_view find_namespace(const NamespaceBindings& bindings, std::string_view prefix) {
    for (auto binding = bindings.rbegin(); binding != bindings.rend(); ++binding) {
        if (binding->prefix == prefix)
            return binding->uri;
    }
    return prefix == "xml" ? xml_namespace : "";
}

}  // namespace xq
