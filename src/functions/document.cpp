// Functions that reach documents. They see what Documents offers, and never a file or a URL.
#include "functions/library.h"

namespace xq {
namespace {

Sequence doc(Call& call) {
    return call[0].empty() ? Sequence() : call.documents().document(call.string(0));
}

Sequence doc_available(Call& call) {
    return boolean_result(!call[0].empty() && call.documents().is_available(call.string(0)));
}

Sequence collection(Call& call) {
    return call.documents().collection(call.optional_item(0) ? std::optional(call.string(0)) : std::nullopt);
}

constexpr Builtin table[] = {
    {"fn:doc", "(xs:string?) as document-node()?", Builtin::plain, doc},
    {"fn:doc-available", "(xs:string?) as xs:boolean", Builtin::plain, doc_available},
    {"fn:collection", "([xs:string?]) as item()*", Builtin::plain, collection},
};

}  // namespace

std::span<const Builtin> document_functions() {
    return table;
}

}  // namespace xq
