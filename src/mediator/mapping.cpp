#include "mediator/mapping.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "mediator/outline.h"
#include "xdm/atomic/atomic.h"
#include "xdm/characters.h"
#include "xdm/host.h"
#include "xdm/parse/xml_reader.h"
#include "xdm/spelling.h"

namespace xq::mediator {
namespace {

using Names = std::vector<std::string>;

Error malformed(std::string message) {
    return {"XPST0003", std::move(message)};
}

void require_known(const Node& node, const Node& parent, const Names& known) {
    const std::string_view name = node.name().local();
    if (std::find(known.begin(), known.end(), name) != known.end())
        return;
    const std::string hint = spelling_hint(name, known);
    throw malformed(fmt::format(R"(<{}> cannot have {} "{}")", parent.name().local(),
                                node.kind() == NodeKind::attribute ? "the attribute" : "the child", name))
        .with_hint(!hint.empty() || known.empty() ? hint
                                                  : fmt::format("It takes {}.", fmt::join(known, ", ")));
}

std::vector<Node> child_elements(const Node& parent, const Names& known) {
    const Tree& tree = parent.tree();
    std::vector<Node> elements;
    for (auto index = tree.first_child(parent.index()); index < tree.end(parent.index());
         index = tree.end(index)) {
        check_interrupts();
        const Node child = parent.at(index);
        if (child.kind() == NodeKind::element)
            require_known(elements.emplace_back(child), parent, known);
        else if (child.kind() == NodeKind::text && !known.empty() && !is_all_space(child.string_value()))
            throw malformed(fmt::format("<{}> cannot hold the text {}", parent.name().local(),
                                        quote_value(trim_space(child.string_value()))))
                .with_hint(fmt::format("It takes {}.", fmt::join(known, ", ")));
    }
    return elements;
}

// Attributes in a namespace are free for notes.
std::string_view leaf_text(const Node& element, const Names& attributes) {
    child_elements(element, {});
    for (auto index = element.index() + 1; index < element.tree().first_child(element.index()); ++index) {
        if (element.at(index).name().uri().empty())
            require_known(element.at(index), element, attributes);
    }
    return trim_space(element.string_value());
}

std::string_view attribute_text(const Node& element, std::string_view name) {
    const std::optional<Node> attribute = element.attribute("", name);
    return attribute ? trim_space(attribute->string_value()) : "";
}

Target::Kind kind_of(std::string_view type) {
    if (type.empty() || type == "0")
        return Target::Kind::whole;
    if (type != "1" && type != "2")
        throw malformed(fmt::format("type {} is not 0, 1 or 2", quote_value(type)))
            .with_hint("Type 0 maps one node to one, 1 merges several, and 2 takes a part of a text.");
    return type == "1" ? Target::Kind::merge : Target::Kind::part;
}

Path common_parent(const std::vector<Path>& paths) {
    std::size_t length = paths[0].size();
    for (const Path& path : paths)
        length = std::min({length, path.size() - 1, common_length(path, paths[0])});
    if (length == 0)
        throw malformed("the paths of a merge have no element in common");
    return {paths[0].begin(), paths[0].begin() + static_cast<std::ptrdiff_t>(length)};
}

class MappingReader {
public:
    explicit MappingReader(const SqlFunctions& sql_functions) : sql_functions_(sql_functions) {}

    Mapping read(const Node& ddxmi) {
        std::vector<Node> entries;
        for (const Node& part :
             child_elements(ddxmi, {"DDXMI.header", "DDXMI.isequivalent", "documentspec"})) {
            if (part.name().local() == "documentspec") {
                read_documents(part);
            } else if (part.name().local() == "DDXMI.isequivalent") {
                const std::vector<Node> more = child_elements(part, {"source", "target"});
                entries.insert(entries.end(), more.begin(), more.end());
            }
        }
        if (mapping_.locals.empty())
            throw malformed("mapping has no local document")
                .with_hint("List them as <documentspec><local>name</local></documentspec>.");
        const auto is_source = [](const Node& node) { return node.name().local() == "source"; };
        if (entries.empty() || !is_source(entries[0]))
            throw malformed("<DDXMI.isequivalent> must begin with a <source>");
        for (auto source = entries.begin(); source != entries.end();) {
            const auto next = std::find_if(source + 1, entries.end(), is_source);
            read_entry(*source, {source + 1, next});
            source = next;
        }
        if (global_) {
            order_as_declared(mapping_.root);
            add_declared();
        }
        return std::move(mapping_);
    }

private:
    void read_documents(const Node& documents) {
        for (const Node& document : child_elements(documents, {"local", "global"})) {
            const std::string_view text = leaf_text(document, {});
            if (document.name().local() == "global")
                dtd_ = text;
            else if (text.empty())
                throw malformed("<local> names no document");
            else
                mapping_.locals.emplace_back(text);
        }
    }

    void read_entry(const Node& source, std::span<const Node> targets) {
        const std::string_view name = trim_space(source.string_value());
        GlobalNode* node = nullptr;
        Operation shared;
        in_entry(name, "", [&] {
            node = &add_source(parse_paths(leaf_text(source, {"operation"}), source.in_scope_namespaces()));
            shared = parse_operation(attribute_text(source, "operation"), sql_functions_);
            if (!shared.order.empty())
                throw malformed("only a <targ> of type 1 has an order of merging");
            if (targets.size() != mapping_.locals.size())
                throw malformed(fmt::format("expected one <target> for each local document ({}), found {}",
                                            mapping_.locals.size(), targets.size()))
                    .with_hint("Write <target/> for a document that does not hold the value.");
        });
        for (std::size_t local = 0; local < targets.size(); ++local) {
            in_entry(name, mapping_.locals[local], [&] {
                for (const Node& targ : child_elements(targets[local], {"targ"})) {
                    if (!leaf_text(targ, {"type", "operation", "has"}).empty())
                        node->targets[local].push_back(read_target(targ, shared));
                }
            });
        }
    }

    GlobalNode& add_source(const std::vector<Path>& paths) {
        const Path& path = paths[0];
        if (paths.size() > 1 || path[0].is_attribute ||
            std::any_of(path.begin(), path.end(), [](const PathStep& step) { return step.is_deep; }))
            throw malformed(R"(a source is one path from the root element, without "//")");
        GlobalNode* node = &mapping_.root;
        if (node->path.empty())
            start_tree(path[0]);
        if (node->step() != path[0])
            throw malformed(fmt::format(R"(the global document has the root "{}")", to_string(node->path)));
        if (global_)
            global_->require(path, "the global DTD");
        for (auto step = path.begin() + 1; step != path.end(); ++step) {
            const auto child = std::find_if(node->children.begin(), node->children.end(),
                                            [&](const GlobalNode& known) { return known.step() == *step; });
            node = child != node->children.end()
                       ? &*child
                       : &node->children.emplace_back(unlisted({path.begin(), step + 1}));
        }
        if (node->step().is_attribute && node->step().name == QName("xmlns"))
            throw malformed("xmlns is not an attribute");
        if (std::exchange(node->is_listed, true))
            throw malformed("the source is listed twice")
                .with_hint("Give one <target> several <targ> children instead.");
        return *node;
    }

    GlobalNode unlisted(Path path) const {
        return {std::move(path), false, std::vector<std::vector<Target>>(mapping_.locals.size())};
    }

    void start_tree(const PathStep& root) {
        mapping_.root = unlisted({root});
        // Anything else is the name of a file, which is only kept.
        if (dtd_.find('<') != std::string_view::npos)
            global_ = Outline::of_schema(dtd_, root.name.local());
    }

    void order_as_declared(GlobalNode& node) const {
        const std::vector<PathStep> declared = global_->children(global_->find(node.path));
        const auto place = [&](const GlobalNode& child) {
            check_interrupts();
            return std::find(declared.begin(), declared.end(), child.step());
        };
        std::stable_sort(
            node.children.begin(), node.children.end(),
            [&](const GlobalNode& one, const GlobalNode& other) { return place(one) < place(other); });
        for (GlobalNode& child : node.children)
            order_as_declared(child);
    }

    // Level by level, since a recursive DTD has no last one.
    void add_declared() {
        constexpr std::size_t most_added = 300;
        std::size_t added = 0;
        for (std::deque<GlobalNode*> waiting = {&mapping_.root}; !waiting.empty(); waiting.pop_front()) {
            GlobalNode& node = *waiting.front();
            for (const PathStep& step : global_->children(global_->find(node.path))) {
                const auto is_same = [&](const GlobalNode& child) { return child.step() == step; };
                const bool recurs = std::count(node.path.begin(), node.path.end(), step) > 1;
                if (!recurs && step.name != QName("xmlns") &&
                    std::none_of(node.children.begin(), node.children.end(), is_same) &&
                    ++added <= most_added)
                    node.only_declared.emplace_back(unlisted(node.path)).path.push_back(step);
            }
            for (std::vector<GlobalNode>* children : {&node.children, &node.only_declared}) {
                for (GlobalNode& child : *children)
                    waiting.push_back(&child);
            }
        }
    }

    Target read_target(const Node& targ, const Operation& shared) const {
        const NamespaceBindings namespaces = targ.in_scope_namespaces();
        const std::vector<Path> paths = parse_paths(targ.string_value(), namespaces);
        const Operation operation = parse_operation(attribute_text(targ, "operation"), sql_functions_);
        Target target = {kind_of(attribute_text(targ, "type")), paths[0]};
        if (target.kind == Target::Kind::merge) {
            target.anchor = common_parent(paths);
            for (const std::size_t place : operation.order_of(paths.size()))
                target.parts.push_back(paths[place]);
        } else if (paths.size() > 1 || !operation.order.empty()) {
            throw malformed("only a <targ> of type 1 merges several paths");
        }
        if (targ.attribute("", "has"))
            target.shape = parse_shape(attribute_text(targ, "has"), namespaces);
        if (target.kind == Target::Kind::part && target.shape && target.shape->has_elements())
            throw malformed("a <targ> of type 2 takes text-only nodes, but \"has\" lists children");
        target.conversions = operation.conversions;
        target.conversions.insert(target.conversions.end(), shared.conversions.begin(),
                                  shared.conversions.end());
        return target;
    }

    const SqlFunctions& sql_functions_;
    std::string_view dtd_;
    std::optional<Outline> global_;
    Mapping mapping_;
};

}  // namespace

void name_entry(Error& error, std::string_view source, std::string_view local) {
    error.message = fmt::format(R"(invalid mapping of "{}"{}: {})", source,
                                local.empty() ? "" : fmt::format(R"( in "{}")", local), error.message);
}

Mapping read_mapping(std::string_view ddxmi, const SqlFunctions& sql_functions) {
    const Node document = read_xml_document(trim_space(ddxmi), XmlForm::document);
    Node root = document.at(1);
    while (root.kind() != NodeKind::element)
        root = root.at(root.index() + 1);
    if (root.name().local() != "DDXMI")
        throw malformed(fmt::format("a mapping is a <DDXMI> element, not <{}>", root.name().lexical()));
    return MappingReader(sql_functions).read(root);
}

}  // namespace xq::mediator
