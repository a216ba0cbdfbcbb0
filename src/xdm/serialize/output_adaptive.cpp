// The adaptive output method, which shows any value much as a query would spell it.
#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "xdm/array.h"
#include "xdm/host.h"
#include "xdm/map.h"
#include "xdm/serialize/output.h"
#include "xdm/serialize/output_characters.h"

namespace xq {
namespace {

std::string expanded_name(const QName& name) {
    return fmt::format("Q{{{}}}{}", name.uri(), name.local());
}

std::string function_name(const QName& name) {
    if (!name)
        return "(anonymous-function)";
    if (name.uri() == fn_namespace || name.uri() == xs_namespace)
        return fmt::format("{}:{}", name.uri() == fn_namespace ? "fn" : "xs", name.local());
    for (const std::string_view prefix : {"math", "map", "array"}) {
        if (name.uri() == fmt::format("{}/{}", fn_namespace, prefix))
            return fmt::format("{}:{}", prefix, name.local());
    }
    return expanded_name(name);
}

// 1.0e0, -2.5e-7
std::string double_literal(double value) {
    char buffer[32];
    const std::string text(buffer,
                           std::to_chars(buffer, std::end(buffer), value, std::chars_format::scientific).ptr);
    const std::size_t exponent = text.find('e');
    return fmt::format("{}{}e{}", text.substr(0, exponent), text.find('.') == std::string::npos ? ".0" : "",
                       std::stoi(text.substr(exponent + 1)));
}

class AdaptiveWriter {
public:
    AdaptiveWriter(const OutputParameters& parameters, std::string& out, CharacterPolicy& policy)
        : node_parameters_(parameters), out_(out), policy_(policy), characters_(parameters, out, policy) {
        node_parameters_.method = OutputMethod::xml;
        node_parameters_.byte_order_mark = false;
        node_parameters_.item_separator.reset();
    }

    void write_items(const Sequence& items, std::string_view separator) {
        std::string_view before;
        for (const Item& item : items) {
            write_plain(std::exchange(before, separator));
            write_item(item);
        }
    }

private:
    void write_item(const Item& item) {
        check_stack();
        if (item.is_atomic())
            write_atomic(item.atomic());
        else if (item.is_node())
            write_node(item.node());
        else if (item.is_map())
            write_map(item.map());
        else if (item.is_array())
            write_array(item.array());
        else
            write_plain(fmt::format("{}#{}", function_name(item.function().name()), item.function().arity()));
    }

    void write_atomic(const Atomic& value) {
        const AtomicType type = primitive_type(value.type());
        if (type == AtomicType::string || type == AtomicType::untyped_atomic || type == AtomicType::any_uri)
            write_string(value.text());
        else if (type == AtomicType::boolean)
            out_ += value.as_boolean() ? "true()" : "false()";
        else if (type == AtomicType::float64 && std::isfinite(value.as_double()))
            out_ += double_literal(value.as_double());
        else if (is_numeric(type) && type != AtomicType::float32)
            value.append_to(out_);
        else if (type == AtomicType::qname)
            write_plain(expanded_name(value.as_qname()));
        else
            out_ += fmt::format(R"({}("{}"))", type_name(type), value.to_string());
    }

    void write_string(std::string_view text) {
        out_ += '"';
        for (std::size_t quote = 0; (quote = text.find('"')) != std::string_view::npos;) {
            characters_.write(text.substr(0, quote), TextPlace::plain);
            out_ += R"("")";
            text.remove_prefix(quote + 1);
        }
        characters_.write(text, TextPlace::plain);
        out_ += '"';
    }

    void write_node(const Node& node) {
        if (node.kind() == NodeKind::namespace_node)
            out_ += node.name().local().empty() ? "xmlns" : "xmlns:";
        else if (node.kind() != NodeKind::attribute)
            return serialize(node, node_parameters_, out_, policy_);
        write_plain(node.name().lexical() + "=\"");
        characters_.write(node.string_value(), TextPlace::attribute);
        out_ += '"';
    }

    void write_map(const Map& map) {
        out_ += "map{";
        std::string_view separator;
        for (const Map::Entry* entry : map.entries()) {
            out_ += std::exchange(separator, ",");
            write_atomic(entry->key);
            out_ += ':';
            write_member(entry->value);
        }
        out_ += '}';
    }

    void write_array(const Array& array) {
        out_ += '[';
        std::string_view separator;
        for (const Sequence& member : array.members()) {
            out_ += std::exchange(separator, ",");
            write_member(member);
        }
        out_ += ']';
    }

    void write_member(const Sequence& items) {
        if (items.size() == 1)
            return write_item(items.front());
        out_ += '(';
        write_items(items, ",");
        out_ += ')';
    }

    void write_plain(std::string_view text) { characters_.escape(text, TextPlace::plain); }

    OutputParameters node_parameters_;
    std::string& out_;
    CharacterPolicy& policy_;
    CharacterWriter characters_;
};

}  // namespace

void serialize_adaptive(const Sequence& items, const OutputParameters& parameters, std::string& out,
                        CharacterPolicy& policy) {
    AdaptiveWriter(parameters, out, policy).write_items(items, parameters.item_separator.value_or("\n"));
}

}  // namespace xq
