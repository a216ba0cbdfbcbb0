#include "syntax/sequence_type.h"

#include <fmt/core.h>

namespace xq {
namespace {

std::string name_and_type(const NodeTest& test) {
    std::string text;
    if (test.name.uri && !test.name.uri->empty())
        text = fmt::format("Q{{{}}}", *test.name.uri);
    if (test.name.local || test.type || !text.empty())
        text += test.name.local.value_or("*");
    if (test.type)
        text += fmt::format(", xs:{}{}", test.type.local(), test.nillable ? "?" : "");
    return text;
}

std::string kind_test(const NodeTest& test) {
    if (!test.kind)
        return "node()";
    switch (*test.kind) {
    case NodeKind::document:
        return test.tests_document_element ? fmt::format("document-node(element({}))", name_and_type(test))
                                           : "document-node()";
    case NodeKind::element:
        return fmt::format("element({})", name_and_type(test));
    case NodeKind::attribute:
        return fmt::format("attribute({})", name_and_type(test));
    case NodeKind::processing_instruction:
        return fmt::format("processing-instruction({})", name_and_type(test));
    case NodeKind::text:
        return "text()";
    case NodeKind::comment:
        return "comment()";
    case NodeKind::namespace_node:
        break;
    }
    return "namespace-node()";
}

std::string function_test(const SequenceType& type) {
    if (type.nested.empty())
        return "function(*)";
    std::string parameters;
    for (std::size_t i = 0; i + 1 < type.nested.size(); ++i)
        parameters += (i > 0 ? ", " : "") + to_string(type.nested[i]);
    const std::string text = fmt::format("function({}) as {}", parameters, to_string(type.nested.back()));
    // Otherwise the occurrence indicator would belong to the result.
    return type.occurrence == Occurrence::exactly_one ? text : fmt::format("({})", text);
}

std::string item_type(const SequenceType& type) {
    switch (type.kind) {
    case ItemKind::atomic:
        return std::string(type_name(type.atomic));
    case ItemKind::node:
        return kind_test(type.node);
    case ItemKind::function:
        return function_test(type);
    case ItemKind::map:
        return type.nested.empty()
                   ? "map(*)"
                   : fmt::format("map({}, {})", type_name(type.atomic), to_string(type.nested[0]));
    case ItemKind::array:
        return fmt::format("array({})", type.nested.empty() ? "*" : to_string(type.nested[0]));
    default:
        return "item()";
    }
}

}  // namespace

std::string to_string(const SequenceType& type) {
    constexpr const char* indicators[] = {"", "?", "*", "+"};  // in the order of Occurrence
    if (type.kind == ItemKind::empty)
        return "empty-sequence()";
    return item_type(type) + indicators[static_cast<int>(type.occurrence)];
}

std::optional<AtomicType> find_atomic_type(const QName& name) {
    return name.uri() == xs_namespace ? find_atomic_type(name.local()) : std::nullopt;
}

bool is_list_type(const QName& name) {
    return name.uri() == xs_namespace &&
           (name.local() == "NMTOKENS" || name.local() == "IDREFS" || name.local() == "ENTITIES");
}

}  // namespace xq
