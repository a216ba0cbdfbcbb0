#include "eval/construct/node_values.h"

#include <utility>

#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {

void append_spaced(std::string& out, const Sequence& atoms) {
    std::string_view separator;
    for (const Item& item : atoms) {
        check_interrupts();
        out += std::exchange(separator, " ");
        item.atomic().append_to(out);
    }
}

void check_node_value(NodeKind kind, std::string_view value) {
    if (kind == NodeKind::comment && (value.find("--") != std::string_view::npos || value.ends_with('-')))
        throw Error("XQDY0072", R"(a comment cannot contain "--" or end with "-")");
    if (kind == NodeKind::processing_instruction && value.find("?>") != std::string_view::npos)
        throw Error("XQDY0026", R"(a processing instruction cannot contain "?>")");
}

}  // namespace xq
