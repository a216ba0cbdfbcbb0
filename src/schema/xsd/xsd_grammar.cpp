// The grammar of an XML Schema. Each of its types is the union of all that xsi:type may choose in one place.
#include <fmt/core.h>

#include <set>
#include <unordered_set>

#include "schema/schema_roots.h"
#include "schema/xsd/xsd_content.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/spelling.h"

namespace xq {
namespace {

class XsdGrammarBuilder {
public:
    explicit XsdGrammarBuilder(const XsdComponents& components)
        : components_(components), contents_(components) {}

    Grammar build(std::string_view root) {
        Grammar grammar;
        for (const std::size_t index : root.empty() ? likely_roots() : named_roots(root))
            grammar.roots.push_back({components_.nodes[index].declared_name(), type_of({index})});
        for (std::size_t index = 0; index < unions_.size(); ++index)
            grammar.types.push_back(describe(unions_[index]));
        return grammar;
    }

private:
    struct Union {
        std::vector<const XsdNode*> complex_types;  // each before those that derive from it
        bool has_simple_type = false;
        bool has_any_type = false;
        bool has_derived_types = false;
    };

    // Those of the main document's namespace, if it has any.
    std::vector<std::size_t> global_elements(bool prefers_main_namespace) const {
        std::vector<std::size_t> all;
        std::vector<std::size_t> of_main;
        for (const XsdNode& node : components_.nodes) {
            if (!node.is("element") || !node.is_global() || node.is_true("abstract"))
                continue;
            all.push_back(node.index);
            if (node.document->target_namespace == components_.documents.front().target_namespace)
                of_main.push_back(node.index);
        }
        if (all.empty())
            throw Error("FODC0006", "XML Schema declares no global element");
        return prefers_main_namespace && !of_main.empty() ? of_main : all;
    }

    std::vector<std::size_t> named_roots(std::string_view root) const {
        std::vector<std::size_t> roots;
        std::vector<std::string> names;
        for (const std::size_t index : global_elements(false)) {
            const QName name = components_.nodes[index].declared_name();
            if (is_named_root(name, root))
                roots.push_back(index);
            names.emplace_back(name.local());
        }
        if (roots.empty())
            throw Error("FODC0006",
                        fmt::format(R"(root element "{}" is not declared in the XML Schema)", root))
                .with_hint(spelling_hint(root, names));
        return roots;
    }

    // Elements use their types, and types their children and the types that derive from them.
    std::vector<std::size_t> likely_roots() {
        std::vector<std::vector<std::size_t>> uses(components_.nodes.size());
        for (const XsdNode& node : components_.nodes) {
            std::vector<std::size_t>& used = uses[node.index];
            if (const XsdNode* type = node.is("element") ? components_.type_of(node) : nullptr)
                used.push_back(type->index);
            if (!node.is("complexType"))
                continue;
            for (const ChildCounts::Child& child : contents_.of(node).children.children())
                used.insert(used.end(), child.declarations.begin(), child.declarations.end());
            for (const XsdNode* derived : contents_.substitutes(node))
                used.push_back(derived->index);
        }
        return choose_roots(uses, global_elements(true));
    }

    void add_type(const XsdNode& type, Union& types, std::set<std::size_t>& seen) const {
        check_stack();
        if (type.is("simpleType"))
            types.has_simple_type = true;
        else if (!seen.insert(type.index).second)
            return;
        else if (!type.is_true("abstract"))
            types.complex_types.push_back(&type);
        for (const XsdNode* derived : contents_.substitutes(type)) {
            types.has_derived_types |= derived->is("complexType");
            add_type(*derived, types, seen);
        }
    }

    std::size_t type_of(const std::vector<std::size_t>& declarations) {
        Union types;
        std::set<std::size_t> seen;
        for (const std::size_t index : declarations) {
            const XsdNode& declaration = components_.typed_declaration(components_.nodes[index]);
            if (const XsdNode* type = components_.type_of(declaration))
                add_type(*type, types, seen);
            else if (declaration.attribute("type").empty() || names_any_type(declaration, "type"))
                types.has_any_type = true;
            else
                types.has_simple_type = true;
        }
        const auto [entry, is_new] = union_indexes_.try_emplace(
            {std::move(seen), types.has_simple_type, types.has_any_type}, unions_.size());
        if (is_new)
            unions_.push_back(std::move(types));
        return entry->second;
    }

    Grammar::Type describe(const Union& types) {
        Grammar::Type type{.has_text = types.has_simple_type || types.has_any_type,
                           .is_mixed = types.has_any_type,
                           .is_open = types.has_any_type,
                           .has_open_attributes = types.has_any_type};
        if (types.has_derived_types)
            type.attributes.emplace_back(xsi_namespace, "xsi", "type");
        ChildCounts counts;
        std::unordered_set<QName, QNameHash> attributes;
        for (const XsdNode* complex_type : types.complex_types) {
            const XsdContent& content = contents_.of(*complex_type);
            counts.add_alternative(content.children);
            for (const QName& attribute : content.attributes) {
                if (attributes.insert(attribute).second)
                    type.attributes.push_back(attribute);
            }
            type.has_text |= content.has_text;
            type.is_mixed |= content.has_text && (content.is_open || !content.children.children().empty());
            type.is_open |= content.is_open;
            type.has_open_attributes |= content.has_open_attributes;
        }
        if (types.has_any_type)
            counts.repeat();
        for (const XsdNode* complex_type : types.complex_types)
            repeat_admitted(contents_.of(*complex_type), counts);
        for (const ChildCounts::Child& child : counts.children())
            type.children.push_back({child.name, type_of(child.declarations), child.is_repeated});
        return type;
    }

    const XsdComponents& components_;
    XsdContents contents_;
    std::deque<Union> unions_;  // by type
    std::map<std::tuple<std::set<std::size_t>, bool, bool>, std::size_t> union_indexes_;
};

}  // namespace

Grammar xsd_grammar(const XsdComponents& components, std::string_view root) {
    return XsdGrammarBuilder(components).build(root);
}

}  // namespace xq
