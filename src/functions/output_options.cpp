#include "functions/output_options.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "functions/options.h"
#include "syntax/module.h"
#include "syntax/namespaces.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/tree/axis.h"

namespace xq {
namespace {

std::optional<char32_t> only_character(std::string_view text) {
    std::size_t position = 0;
    return count_characters(text) == 1 ? std::optional(decode_utf8(text, position)) : std::nullopt;
}

// The values of a map's entry, as an option declaration would spell them.
std::string option_text(const Sequence& values) {
    std::string text;
    std::string_view separator;
    for (const Item& item : values) {
        const Atomic& value = item.atomic();
        text += std::exchange(separator, " ");
        text += value.type() == AtomicType::qname
                    ? fmt::format("Q{{{}}}{}", value.as_qname().uri(), value.as_qname().local())
                    : value.to_string();
    }
    return text;
}

OutputParameters from_map(const Map& options) {
    OutputParameters parameters;
    for (const OutputParameter& parameter : output_parameter_table()) {
        if (const auto values = find_option(options, parameter.name, parameter.type);
            values && !values->empty())
            parameters.set(parameter.name, option_text(*values));
    }
    const Sequence maps =
        find_option(options, "use-character-maps", "map(xs:string, xs:string)?").value_or(Sequence());
    for (const Item& map : maps) {
        for (const Map::Entry* entry : map.map().entries()) {
            const std::optional<char32_t> character = only_character(entry->key.text());
            if (!character) {
                throw Error("SEPM0016", fmt::format("key {} of a character map is not one character",
                                                    quote_value(entry->key.text())));
            }
            parameters.character_map[*character] = entry->value.front().atomic().text();
        }
    }
    return parameters;
}

bool is_output_element(const Node& node, std::string_view name) {
    return node.kind() == NodeKind::element && node.name().uri() == output_namespace &&
           node.name().local() == name;
}

[[noreturn]] void refuse(const Node& element, std::string_view problem) {
    throw Error("SEPM0017", fmt::format(R"(invalid serialization parameters: "{}" {})",
                                        element.name().lexical(), problem));
}

std::vector<Node> child_elements(const Node& parent) {
    std::vector<Node> elements;
    const NodeTest any_node;
    for (AxisCursor children(parent, Axis::child, any_node); const auto child = children.next();) {
        if (child->kind() == NodeKind::element)
            elements.push_back(*child);
        else if (child->kind() == NodeKind::text && !is_all_space(child->string_value()))
            refuse(parent, "has text");
    }
    return elements;
}

// It must have just these, apart from any in a foreign namespace.
void require_attributes(const Node& element, std::initializer_list<std::string_view> names) {
    const std::uint32_t end = element.tree().first_child(element.index());
    for (std::uint32_t index = element.index() + 1; index < end; ++index) {
        const QName& name = element.tree().name(index);
        if (name.uri().empty() ? std::find(names.begin(), names.end(), name.local()) == names.end()
                               : name.uri() == output_namespace)
            refuse(element, fmt::format(R"(cannot have attribute "{}")", name.lexical()));
    }
    for (const std::string_view name : names) {
        if (!element.attribute("", name))
            refuse(element, fmt::format(R"(needs attribute "{}")", name));
    }
}

void read_character_maps(const Node& maps, OutputParameters& parameters) {
    require_attributes(maps, {});
    for (const Node& map : child_elements(maps)) {
        if (!is_output_element(map, "character-map"))
            refuse(map, "is not a character map");
        require_attributes(map, {"character", "map-string"});
        const std::string_view text = map.attribute("", "character")->string_value();
        const std::optional<char32_t> character = only_character(text);
        if (!character)
            refuse(map, "must map one character");
        if (!parameters.character_map.emplace(*character, map.attribute("", "map-string")->string_value())
                 .second)
            throw Error("SEPM0018", fmt::format("character {} is mapped twice", quote_value(text)));
    }
}

void read_parameter(const Node& element, OutputParameters& parameters) {
    const std::string_view name = element.name().local();
    if (name == "use-character-maps")
        return read_character_maps(element, parameters);
    require_attributes(element, {"value"});
    if (!child_elements(element).empty())
        refuse(element, "must be empty");
    try {
        parameters.set(name, element.attribute("", "value")->string_value(), element.in_scope_namespaces());
    } catch (Error& error) {
        if (error.code.local() == "SEPM0016")
            error.code = QName(error_namespace, "err", "SEPM0017");
        throw;
    }
}

OutputParameters from_element(const Node& root) {
    require_attributes(root, {});
    OutputParameters parameters;
    std::unordered_set<QName, QNameHash> seen;
    for (const Node& child : child_elements(root)) {
        check_interrupts();
        const QName& name = child.name();
        if (!seen.insert(name).second)
            throw Error("SEPM0019",
                        fmt::format(R"(serialization parameter "{}" is given twice)", name.local()));
        if (name.uri().empty())
            refuse(child, "has no namespace");
        if (name.uri() == output_namespace)
            read_parameter(child, parameters);
    }
    return parameters;
}

OutputParameters from_document(std::string_view name, Documents& documents) {
    if (documents.is_available(name, {})) {
        const std::vector<Node> roots = child_elements(documents.document(name, {}));
        if (roots.size() == 1 && is_output_element(roots.front(), "serialization-parameters"))
            return from_element(roots.front());
    }
    throw Error("XQST0119", fmt::format("there is no parameter document {}", quote_value(name)))
        .with_hint("It must be a document that doc() finds, with the root output:serialization-parameters.");
}

const OptionDeclaration* find_declaration(const Prolog& prolog, std::string_view name) {
    const auto found = std::find_if(prolog.options.begin(), prolog.options.end(), [&](const auto& option) {
        return option.name.uri() == output_namespace && option.name.local() == name;
    });
    return found == prolog.options.end() ? nullptr : &*found;
}

}  // namespace

OutputParameters output_parameters(const Prolog& prolog, Documents& documents) {
    OutputParameters parameters;
    const OptionDeclaration* option = find_declaration(prolog, "parameter-document");
    try {
        if (option)
            parameters = from_document(trim_space(option->value), documents);
        // Both are stated in the XML declaration, so they ask for one unless the query says otherwise.
        if (find_declaration(prolog, "standalone") || find_declaration(prolog, "version"))
            parameters.omit_xml_declaration = false;
        for (const OutputParameter& parameter : output_parameter_table()) {
            if ((option = find_declaration(prolog, parameter.name)))
                parameters.set(parameter.name, option->value, *prolog.namespaces);
        }
    } catch (Error& error) {
        error.location = option->location;
        throw;
    }
    parameters.check();
    return parameters;
}

OutputParameters output_parameters(const Item& argument) {
    if (argument.is_map())
        return from_map(argument.map());
    if (argument.is_node() && is_output_element(argument.node(), "serialization-parameters"))
        return from_element(argument.node());
    throw Error("XPTY0004",
                "parameters of serialize() must be a map or an output:serialization-parameters element");
}

}  // namespace xq
