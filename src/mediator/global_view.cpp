#include "mediator/global_view.h"

#include <algorithm>
#include <deque>

#include "mediator/navigator.h"
#include "xdm/host.h"

namespace xq::mediator {
namespace {

bool is_mapped(const GlobalNode& node) {
    check_stack();
    return std::any_of(node.targets.begin(), node.targets.end(),
                       [](const std::vector<Target>& targets) { return !targets.empty(); }) ||
           std::any_of(node.children.begin(), node.children.end(), is_mapped);
}

// The nodes that no document holds, so that a query may still name them.
Code unmapped_children(const GlobalNode& node, Navigator& navigator) {
    std::vector<Code> children;
    for (const std::vector<GlobalNode>* all : {&node.children, &node.only_declared}) {
        for (const GlobalNode& child : *all) {
            if (is_mapped(child))
                continue;
            children.push_back(child.step().is_attribute
                                   ? navigator.build_attribute(child, {})
                                   : navigator.build_element(child, {unmapped_children(child, navigator)}));
        }
    }
    return children.empty() ? Code() : if_then_else(Code::truth(false), Code::list(std::move(children)), {});
}

}  // namespace

std::string global_view(const Mapping& mapping) {
    Vocabulary vocabulary;
    std::deque<Way> ways;
    std::deque<Navigator> navigators;
    for (std::size_t local = 0; local < mapping.locals.size(); ++local) {
        Navigator& navigator = navigators.emplace_back(
            mapping.locals[local], ways.emplace_back(resolve_ways(mapping, local)), nullptr, vocabulary);
        navigator.extra_content = [&](const Instance& element) {
            return unmapped_children(*element.way->node, navigator);
        };
    }
    const auto from_all = [&](const std::function<Code(Navigator&, const Instance&)>& part_of) {
        std::vector<Code> parts;
        for (Navigator& navigator : navigators)
            parts.push_back(navigator.each(navigator.document(), mapping.root,
                                           [&](const Instance& root) { return part_of(navigator, root); }));
        return Code::list(std::move(parts));
    };

    Navigator& first = navigators[0];
    std::vector<Code> content;
    for (const GlobalNode& child : mapping.root.children) {
        if (!child.step().is_attribute)
            continue;
        const Code values = from_all([&](Navigator& navigator, const Instance& root) {
            return navigator.attribute_values(root, child);
        });
        content.push_back(Code::loop({Clause::Kind::optional, filter(values, {"1"}), "$value"},
                                     first.build_attribute(child, {"$value"})));
    }
    content.push_back(
        from_all([](Navigator& navigator, const Instance& root) { return navigator.build_children(root); }));
    content.push_back(unmapped_children(mapping.root, first));
    const std::string body = first.build_element(mapping.root, std::move(content)).text();
    return "xquery version \"3.1\";\n\n" + vocabulary.namespace_declarations() +
           vocabulary.function_declarations(body) + body;
}

}  // namespace xq::mediator
