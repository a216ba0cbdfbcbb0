// Between strings and nodes: fn:parse-xml, fn:parse-xml-fragment and fn:serialize.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "functions/node.h"
#include "syntax/namespaces.h"
#include "xdm/axis.h"
#include "xdm/cast.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/map.h"
#include "xdm/serializer.h"
#include "xdm/xml_reader.h"

namespace xq {
namespace {

Sequence parse(const Call& call, XmlForm form) {
    if (call[0].empty())
        return {};
    TreeBuilder builder;
    builder.set_base_uri(call.base_uri());
    builder.start_document();
    read_xml(call.string(0), builder, form);
    return builder.finish();
}

enum class ParameterKind : std::uint8_t { boolean, string, unsupported };

struct Parameter {
    std::string_view name;
    ParameterKind kind;
};

// Those that Options lacks have no effect on the XML method, or need have none.
constexpr Parameter parameters[] = {
    {"allow-duplicate-names", ParameterKind::boolean},
    {"byte-order-mark", ParameterKind::boolean},
    {"cdata-section-elements", ParameterKind::unsupported},
    {"doctype-public", ParameterKind::unsupported},
    {"doctype-system", ParameterKind::unsupported},
    {"encoding", ParameterKind::string},
    {"escape-uri-attributes", ParameterKind::boolean},
    {"html-version", ParameterKind::string},
    {"include-content-type", ParameterKind::boolean},
    {"indent", ParameterKind::boolean},
    {"item-separator", ParameterKind::string},
    {"json-node-output-method", ParameterKind::string},
    {"media-type", ParameterKind::string},
    {"method", ParameterKind::string},
    {"normalization-form", ParameterKind::string},
    {"omit-xml-declaration", ParameterKind::boolean},
    {"standalone", ParameterKind::boolean},
    {"suppress-indentation", ParameterKind::string},
    {"undeclare-prefixes", ParameterKind::boolean},
    {"use-character-maps", ParameterKind::unsupported},
    {"version", ParameterKind::string},
};

const Parameter* find_parameter(std::string_view name) {
    const auto* found = std::find_if(std::begin(parameters), std::end(parameters),
                                     [name](const Parameter& parameter) { return parameter.name == name; });
    return found == std::end(parameters) ? nullptr : found;
}

struct Options {
    bool omit_declaration = true;
    std::optional<bool> standalone;
    std::optional<std::string> item_separator;

    void set_boolean(std::string_view name, bool value) {
        if (name == "omit-xml-declaration")
            omit_declaration = value;
        else if (name == "standalone")
            standalone = value;
    }

    void set_string(const Parameter& parameter, std::string_view value) {
        const std::string_view name = parameter.name;
        const std::string_view word = trim_space(value);
        if (parameter.kind == ParameterKind::unsupported && !word.empty())
            refuse(name);
        if ((name == "method" && word != "xml") || (name == "normalization-form" && word != "none"))
            throw Error("SEPM0016",
                        fmt::format(R"(serialize() does not support {} {})", name, quote_value(word)));
        if (name == "item-separator")
            item_separator = value;
    }

    [[noreturn]] static void refuse(std::string_view name) {
        throw Error("SEPM0016", fmt::format(R"(serialize() does not support parameter "{}")", name));
    }
};

Options options_from_map(const Map& map) {
    Options options;
    for (const Parameter& parameter : parameters) {
        const Sequence* given = map.find(Atomic::string(parameter.name));
        if (!given || given->empty())
            continue;
        if (parameter.kind == ParameterKind::unsupported)
            Options::refuse(parameter.name);
        const Sequence value = atomize(*given);
        if (parameter.kind == ParameterKind::string) {
            for (const Item& item : value)
                options.set_string(parameter, item.atomic().to_string());
            continue;
        }
        const AtomicType type = value.size() == 1 ? value.front().atomic().type() : AtomicType::any_atomic;
        if (type != AtomicType::boolean && type != AtomicType::untyped_atomic)
            throw Error("XPTY0004", fmt::format(R"(serialization parameter "{}" must be one xs:boolean)",
                                                parameter.name));
        options.set_boolean(parameter.name, cast(value.front().atomic(), AtomicType::boolean).as_boolean());
    }
    return options;
}

void read_parameter_element(const Node& element, Options& options) {
    const std::string_view name = element.name().local();
    const Parameter* parameter = find_parameter(name);
    if (parameter && name == "use-character-maps")
        Options::refuse(name);
    const std::optional<Node> value = element.attribute("", "value");
    const bool has_other_attributes = element.tree().first_child(element.index()) > element.index() + 2;
    if (!parameter || !value || has_other_attributes)
        throw Error("SEPM0017", fmt::format(R"(invalid serialization parameter "{}")", name));
    if (parameter->kind != ParameterKind::boolean)
        return options.set_string(*parameter, value->string_value());

    const std::string_view word = trim_space(value->string_value());
    const bool is_true = word == "yes" || word == "true" || word == "1";
    if (is_true || word == "no" || word == "false" || word == "0")
        options.set_boolean(name, is_true);
    else if (name != "standalone" || word != "omit")
        throw Error("SEPM0017", fmt::format(R"(serialization parameter "{}" must be yes or no)", name));
}

Options options_from_element(const Node& root) {
    if (root.tree().first_child(root.index()) > root.index() + 1)
        throw Error("SEPM0017", "output:serialization-parameters takes no attributes");
    Options options;
    std::set<std::pair<std::string_view, std::string_view>> seen;
    NodeTest elements;
    elements.kind = NodeKind::element;
    for (AxisCursor children(root, Axis::child, elements);
         const std::optional<Node> child = children.next();) {
        const QName& name = child->name();
        if (!seen.emplace(name.uri(), name.local()).second)
            throw Error("SEPM0019",
                        fmt::format(R"(serialization parameter "{}" is given twice)", name.local()));
        if (name.uri().empty())
            throw Error("SEPM0017",
                        fmt::format(R"(serialization parameter "{}" has no namespace)", name.local()));
        if (name.uri() == output_namespace)
            read_parameter_element(*child, options);
    }
    return options;
}

Options read_options(const std::optional<Item>& item) {
    if (!item)
        return {};
    if (item->is_map())
        return options_from_map(item->map());
    if (item->is_node() && item->node().kind() == NodeKind::element &&
        item->node().name() == QName(output_namespace, {}, "serialization-parameters"))
        return options_from_element(item->node());
    throw Error("XPTY0004",
                "parameters of serialize() must be a map or an output:serialization-parameters element");
}

// The result is only a string, which meets the query's own policy when it is output.
class KeepInvalidCharacters final : public CharacterPolicy {
public:
    std::string_view substitute(char32_t character) override {
        encoded_.clear();
        append_utf8(encoded_, character);
        return encoded_;
    }

private:
    std::string encoded_;
};

}  // namespace

Sequence parse_xml(Call& call) {
    return parse(call, XmlForm::document);
}

Sequence parse_xml_fragment(Call& call) {
    return parse(call, XmlForm::fragment);
}

Sequence serialize_to_string(Call& call) {
    const Options options = read_options(call.optional_item(1));
    std::string out;
    if (!options.omit_declaration) {
        out = R"(<?xml version="1.0" encoding="UTF-8")";
        if (options.standalone)
            out += *options.standalone ? R"( standalone="yes")" : R"( standalone="no")";
        out += "?>";
    } else if (options.standalone) {
        throw Error("SEPM0009", R"(serialization parameter "standalone" needs an XML declaration)");
    }

    KeepInvalidCharacters policy;
    if (!options.item_separator) {
        serialize(call[0], out, policy);
        return string_result(out);
    }
    std::string_view separator;
    for (const Item& item : flatten_arrays(call[0])) {
        append_escaped(out, std::exchange(separator, *options.item_separator), Escape::text, policy);
        serialize(item, out, policy);
    }
    return string_result(out);
}

}  // namespace xq
