// The constructors of global nodes.
#include <fmt/core.h>

#include "mediator/navigator.h"

namespace xq::mediator {

Code Navigator::build(const Instance& instance) {
    if (instance.way->kind == Way::Kind::document)
        return {"document " + build_children(instance).enclosed()};
    const GlobalNode& node = *instance.way->node;
    const Value& value = instance.value;
    if (node.step().is_attribute)
        return build_attribute(node,
                               value.type == Value::Type::untyped_node ? value.as_content() : value.code);

    std::vector<Code> content;
    for (const GlobalNode& child : node.children) {
        if (child.step().is_attribute)
            content.push_back(
                each(instance, child, [&](const Instance& attribute) { return build(attribute); }));
    }
    content.push_back(build_children(instance));
    if (extra_content)
        content.push_back(extra_content(instance));
    return build_element(node, std::move(content));
}

Code Navigator::build_children(const Instance& element) {
    // The texts of several sections run together, without the spaces that part atomic values.
    const bool is_root = element.way->kind == Way::Kind::root;
    return Code::list({
        each_text(element,
                  [&](const Value& value) {
                      return is_root ? Code("text " + value.code.enclosed()) : value.as_content();
                  }),
        each_element(element,
                     [&](const Instance& holder, const GlobalNode& child) {
                         return each(holder, child, [&](const Instance& found) { return build(found); });
                     }),
    });
}

Code Navigator::build_attribute(const GlobalNode& node, const Code& value) {
    return {fmt::format("attribute {} {}", vocabulary_.tag(node.step()).value_or(""), value.enclosed())};
}

Code Navigator::build_element(const GlobalNode& node, std::vector<Code> content) {
    const Code all = Code::list(std::move(content));
    if (const std::optional<std::string> tag = vocabulary_.tag(node.step()))
        return direct_element(*tag, "", {all});
    const QName& name = node.step().name;
    return {fmt::format("element {}{} {}", name.uri().empty() ? "Q{}" : "", eqname(name), all.enclosed())};
}

}  // namespace xq::mediator
