// fn:xml-to-json.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "functions/json/json.h"
#include "functions/json/json_reader.h"
#include "functions/options.h"
#include "xdm/atomic/cast.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/serialize/json_text.h"
#include "xdm/tree/axis.h"

namespace xq {
namespace {

[[noreturn]] void refuse(const Node& node, std::string_view problem) {
    throw Error("FOJS0006", fmt::format("cannot convert to JSON: {} {}", describe_type(node), problem));
}

JsonKind kind_of(const Node& node) {
    const auto* found =
        std::find(std::begin(json_kind_names), std::end(json_kind_names), node.name().local());
    if (node.kind() != NodeKind::element || node.name().uri() != fn_namespace ||
        found == std::end(json_kind_names))
        refuse(node, "is not one of fn:map, fn:array, fn:string, fn:number, fn:boolean and fn:null");
    return static_cast<JsonKind>(found - json_kind_names);
}

void check_attributes(const Node& element) {
    const std::uint32_t end = element.tree().first_child(element.index());
    for (std::uint32_t index = element.index() + 1; index < end; ++index) {
        const QName& name = element.tree().name(index);
        const bool is_known =
            name.local() == "key" || name.local() == "escaped-key" || name.local() == "escaped";
        if (name.uri().empty() ? !is_known : name.uri() == fn_namespace)
            refuse(element, fmt::format(R"(cannot have attribute "{}")", name.lexical()));
    }
}

std::vector<Node> child_elements(const Node& parent, bool allow_text) {
    std::vector<Node> elements;
    const NodeTest any_node;
    for (AxisCursor children(parent, Axis::child, any_node); const auto child = children.next();) {
        if (child->kind() == NodeKind::element)
            elements.push_back(*child);
        else if (!allow_text && child->kind() == NodeKind::text && !is_all_space(child->string_value()))
            refuse(parent, "cannot have text");
    }
    return elements;
}

Atomic value_of(const Node& node, AtomicType type) {
    const std::optional<Atomic> value = try_cast_text(node.string_value(), type);
    if (!value || (type == AtomicType::float64 && !std::isfinite(value->as_double())))
        refuse(node, fmt::format("has the invalid value {}", quote_value(node.string_value())));
    return *value;
}

bool has_flag(const Node& element, std::string_view name) {
    const std::optional<Node> flag = element.attribute("", name);
    return flag && value_of(*flag, AtomicType::boolean).as_boolean();
}

class Converter {
public:
    explicit Converter(bool indent) : layout_(out, indent) {}

    void write(const Node& element) {
        check_stack();
        const JsonKind kind = kind_of(element);
        const bool is_container = kind == JsonKind::map || kind == JsonKind::array;
        check_attributes(element);
        const std::vector<Node> children = child_elements(element, !is_container && kind != JsonKind::null);
        if (!is_container && !children.empty())
            refuse(element, "cannot have child elements");

        switch (kind) {
        case JsonKind::map:
            return write_map(children);
        case JsonKind::array:
            return layout_.write_list('[', children, ']', [&](const Node& child) { write(child); });
        case JsonKind::string:
            write_string(element.string_value(), has_flag(element, "escaped"));
            return;
        case JsonKind::number:
            return value_of(element, AtomicType::float64).append_to(out);
        case JsonKind::boolean:
            return value_of(element, AtomicType::boolean).append_to(out);
        case JsonKind::null:
            out += "null";
        }
    }

    std::string out;

private:
    void write_map(const std::vector<Node>& entries) {
        std::unordered_set<std::string> keys;
        layout_.write_list('{', entries, '}', [&](const Node& entry) {
            const std::optional<Node> key = entry.attribute("", "key");
            if (!key)
                refuse(entry, "needs a key");
            if (!keys.insert(write_string(key->string_value(), has_flag(entry, "escaped-key"))).second)
                refuse(entry, fmt::format("repeats the key {}", quote_value(key->string_value())));
            layout_.write_colon();
            write(entry);
        });
    }

    // Returns the characters that it stands for.
    std::string write_string(std::string_view text, bool is_escaped) {
        std::string value;
        out += '"';
        for (std::size_t position = 0; position < text.size();) {
            check_interrupts();
            const std::size_t start = position;
            const bool is_escape = is_escaped && text[start] == '\\';
            const char32_t c =
                is_escape ? read_json_character(text, position, "FOJS0007") : decode_utf8(text, position);
            append_utf8(value, c);
            if (!is_escape && needs_json_escape(c))
                append_json_escape(out, c);
            else
                out += text.substr(start, position - start);
        }
        out += '"';
        return value;
    }

    JsonLayout layout_;
};

}  // namespace

Sequence xml_to_json(Call& call) {
    if (call[0].empty())
        return {};
    Converter converter(call.has(1) && boolean_option(call.map(1), "indent"));
    Node root = call.node(0);
    if (root.kind() == NodeKind::document) {
        const std::vector<Node> elements = child_elements(root, false);
        if (elements.size() != 1)
            refuse(root, "must have one root element");
        root = elements.front();
    }
    converter.write(root);
    return string_result(converter.out);
}

}  // namespace xq
