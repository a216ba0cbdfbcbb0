#include "source/reply.h"

#include <unicode/unistr.h>

#include <algorithm>

#include "catalog/invalid_characters.h"
#include "catalog/source_view.h"
#include "schema/document/parser.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/serialize/serializer.h"
#include "xdm/tree/axis.h"
#include "xdm/tree/tree_builder.h"

namespace xq::source {
namespace {

class TreeFromEvents final : public XmlEvents {
public:
    TreeFromEvents() { builder.start_document(); }

    void start_element(const QName& name, std::span<const NamespaceBinding> declarations,
                       std::span<const Attribute> attributes) override {
        builder.start_element(name);
        for (const NamespaceBinding& binding : declarations)
            builder.add_namespace(binding.prefix, binding.uri);
        for (const Attribute& attribute : attributes)
            builder.add_attribute(attribute.name, attribute.value);
    }
    void end_element() override { builder.end(); }
    void text(std::string_view piece) override { builder.add_text(piece); }
    void comment(std::string_view text) override { builder.add_comment(text); }
    void processing_instruction(std::string_view target, std::string_view text) override {
        builder.add_processing_instruction(target, text);
    }

    TreeBuilder builder;
};

bool take(std::string_view& text, std::string_view prefix) {
    const bool is_there = text.starts_with(prefix);
    text.remove_prefix(is_there ? prefix.size() : 0);
    return is_there;
}

std::string take_until(std::string_view& text, std::string_view ends) {
    const std::string_view piece = text.substr(0, text.find_first_of(ends));
    text.remove_prefix(piece.size());
    return std::string(piece);
}

// [@name="value"], after its first two characters.
bool take_attribute_test(std::string_view& text, ReplyPath::Step& step) {
    step.test_attribute = take_until(text, "=");
    const std::string_view quote = take(text, "=\"") ? "\"" : take(text, "='") ? "'" : "";
    step.test_value = take_until(text, quote);
    return is_ncname(step.test_attribute) && !quote.empty() && take(text, quote) && take(text, "]");
}

bool step_accepts(const ReplyPath::Step& step, const Node& node) {
    if (node.kind() != (step.is_attribute ? NodeKind::attribute : NodeKind::element) ||
        (step.name != "*" && step.name != node.name().local()))
        return false;
    if (step.test_attribute.empty())
        return true;
    const std::optional<Node> attribute = node.attribute("", step.test_attribute);
    return attribute && attribute->string_value() == step.test_value;
}

}  // namespace

Node read_reply(std::string_view bytes, const std::string& charset) {
    if (is_all_space(bytes))
        throw SourceError(SourceError::Cause::reply, "the reply is empty");
    std::string decoded;
    if (!charset.empty() && charset != "UTF-8")
        icu::UnicodeString(bytes.data(), static_cast<std::int32_t>(bytes.size()), charset.c_str())
            .toUTF8String(decoded);
    try {
        MemoryStream input(decoded.empty() ? bytes : decoded);
        TreeFromEvents events;
        parse_document(input, decoded.empty() ? InputForm::file : InputForm::utf8, Schema("", "", {}),
                       events);
        return events.builder.finish();
    } catch (const Error& error) {
        throw SourceError(SourceError::Cause::reply, "the reply is cut off, or is not XML: " + error.message,
                          std::string(bytes));
    }
}

std::string markup_of(const Node& element) {
    std::string text;
    InvalidCharacters policy(true);
    serialize(element, text, {}, policy);
    return text;
}

std::optional<ReplyPath> parse_path(std::string_view text) {
    ReplyPath path;
    while (!text.empty() || path.steps.empty()) {
        const bool is_deep = take(text, "//");
        const bool is_parted = is_deep || take(text, "/");
        if (!path.steps.empty() && (!is_parted || path.steps.back().is_attribute))
            return std::nullopt;
        const bool is_attribute = take(text, "@");
        ReplyPath::Step step = {is_deep, is_attribute, take_until(text, "/[")};
        if ((step.name != "*" && !is_ncname(step.name)) ||
            (take(text, "[@") && !take_attribute_test(text, step)))
            return std::nullopt;
        path.steps.push_back(std::move(step));
    }
    return path;
}

std::vector<Node> ReplyPath::select(const Node& start) const {
    const Tree& tree = start.tree();
    std::vector<Node> nodes = {start};
    for (const Step& step : steps) {
        std::vector<Node> reached;
        std::uint32_t searched_to = 0;
        for (const Node& origin : nodes) {
            std::uint32_t index = std::max(origin.index() + 1, searched_to);
            for (; index < tree.end(origin.index()); index = step.is_deep ? index + 1 : tree.end(index)) {
                check_interrupts();
                if (step_accepts(step, start.at(index)))
                    reached.push_back(start.at(index));
            }
            searched_to = step.is_deep ? index : 0;
        }
        std::sort(reached.begin(), reached.end(),
                  [](const Node& left, const Node& right) { return left.index() < right.index(); });
        nodes = std::move(reached);
    }
    return nodes;
}

std::vector<Node> nodes_at(const Node& start, std::string_view path) {
    return parse_path(path).value().select(start);
}

std::vector<std::string> texts_at(const Node& start, std::string_view path) {
    std::vector<std::string> texts;
    for (const Node& node : nodes_at(start, path))
        texts.emplace_back(node.string_value());
    return texts;
}

}  // namespace xq::source
