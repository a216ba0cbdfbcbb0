#include "xdm/serialize/output.h"

#include <algorithm>

#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/serialize/output_markup.h"
#include "xdm/serialize/serializer.h"
#include "xdm/tree/axis.h"
#include "xdm/tree/tree_builder.h"

namespace xq {
namespace {

// Sequence normalization: gives the children that the result's document node would have, without copying
// them.
class Normalizer {
public:
    std::vector<Node> normalize(const Sequence& items, const std::optional<std::string>& separator) && {
        bool is_first = true;
        bool after_atomic = false;
        for (const Item& item : flatten_arrays(items)) {
            check_interrupts();
            require_serializable(item);
            if (!std::exchange(is_first, false) && separator)
                text_ += *separator;
            else if (after_atomic && item.is_atomic())
                text_ += ' ';
            after_atomic = item.is_atomic();
            if (item.is_atomic())
                item.atomic().append_to(text_);
            else
                add(item.node());
        }
        end_text();
        return std::move(nodes_);
    }

private:
    void add(const Node& node) {
        if (node.kind() == NodeKind::document) {
            const NodeTest any_node;
            for (AxisCursor children(node, Axis::child, any_node); const auto child = children.next();)
                add(*child);
        } else if (node.kind() == NodeKind::text) {
            text_ += node.string_value();
        } else {
            end_text();
            nodes_.push_back(node);
        }
    }

    void end_text() {
        if (text_.empty())
            return;
        TreeBuilder builder;
        builder.add_text(std::exchange(text_, {}));
        nodes_.push_back(builder.finish());
    }

    std::vector<Node> nodes_;
    std::string text_;
};

bool is_element(const Node& node) {
    return node.kind() == NodeKind::element;
}

bool is_text(const Node& node) {
    return node.kind() == NodeKind::text;
}

void require_document(const std::vector<Node>& nodes, const OutputParameters& parameters) {
    if (parameters.method == OutputMethod::html ||
        (parameters.doctype_system.empty() && !parameters.standalone))
        return;
    if (std::count_if(nodes.begin(), nodes.end(), is_element) > 1 ||
        std::any_of(nodes.begin(), nodes.end(), is_text)) {
        throw Error("SEPM0004",
                    R"(serialization parameters "doctype-system" and "standalone" need a document)")
            .with_detail("The result has several root elements, or text outside its root element.");
    }
}

void write_markup(const std::vector<Node>& nodes, const OutputParameters& parameters, std::string& out,
                  CharacterPolicy& policy) {
    require_document(nodes, parameters);
    MarkupWriter writer(parameters, out, policy);
    const auto is_visible_text = [](const Node& node) {
        return is_text(node) && !is_all_space(node.string_value());
    };
    const bool breaks_lines =
        parameters.indent && std::none_of(nodes.begin(), nodes.end(), [&](const Node& node) {
            return is_text(node) || writer.is_inline(node);
        });
    writer.write_declaration();
    bool awaits_root = true;
    for (const Node& node : nodes) {
        if (breaks_lines && &node != &nodes.front())
            writer.start_line(0);
        if (is_element(node) && awaits_root)
            writer.write_doctype(node.name());
        // HTML's identifiers are written even after text; other document types are not.
        const bool has_identifier = !parameters.doctype_system.empty() || !parameters.doctype_public.empty();
        awaits_root = awaits_root && !is_element(node) && (has_identifier || !is_visible_text(node));
        writer.write(node);
    }
}

void write_text(const std::vector<Node>& nodes, const OutputParameters& parameters, std::string& out,
                CharacterPolicy& policy) {
    std::string text;
    for (const Node& node : nodes) {
        if (is_element(node) || is_text(node))
            text += node.string_value();
    }
    CharacterWriter(parameters, out, policy).write(text, TextPlace::plain);
}

}  // namespace

void serialize(const Sequence& items, const OutputParameters& parameters, std::string& out,
               CharacterPolicy& policy) {
    if (parameters.is_plain())
        return serialize(items, out, policy);
    parameters.check();
    if (parameters.is_markup())
        return write_markup(Normalizer().normalize(items, parameters.item_separator), parameters, out,
                            policy);
    if (parameters.byte_order_mark && parameters.encoding.is_unicode())
        append_utf8(out, 0xFEFF);
    if (parameters.method == OutputMethod::text)
        write_text(Normalizer().normalize(items, parameters.item_separator), parameters, out, policy);
    else if (parameters.method == OutputMethod::json)
        serialize_json(items, parameters, out, policy);
    else
        serialize_adaptive(items, parameters, out, policy);
}

}  // namespace xq
