// The grammar of a DTD. Its names get the namespaces that default and fixed xmlns attributes give them.
#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "schema/dtd/dtd.h"
#include "schema/schema_children.h"
#include "schema/schema_roots.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/spelling.h"

namespace xq {
namespace {

bool is_declared(const Dtd::Element& element) {
    return element.content != Dtd::Element::Content::undeclared;
}

void collect_elements(const DtdParticle& particle, std::vector<std::size_t>& elements) {
    check_stack();
    if (particle.kind == DtdParticle::Kind::element)
        elements.push_back(particle.element);
    for (const DtdParticle& member : particle.members)
        collect_elements(member, elements);
}

std::vector<std::size_t> likely_dtd_roots(const Dtd& dtd) {
    std::vector<std::vector<std::size_t>> uses(dtd.elements.size());
    std::vector<std::size_t> candidates;
    for (const Dtd::Element& element : dtd.elements) {
        collect_elements(element.model, uses[element.index]);
        if (is_declared(element))
            candidates.push_back(element.index);
    }
    // In a cycle, the element with the most children is likely the record, and the others wrappers in it.
    std::stable_sort(candidates.begin(), candidates.end(), [&](std::size_t one, std::size_t other) {
        return uses[one].size() > uses[other].size();
    });
    std::vector<std::size_t> roots = choose_roots(uses, candidates);

    // Modular DTDs declare many a leaf that nothing uses.
    const auto is_leaf = [&](std::size_t index) {
        return uses[index].empty() && dtd.elements[index].content != Dtd::Element::Content::any;
    };
    if (!std::all_of(roots.begin(), roots.end(), is_leaf))
        std::erase_if(roots, is_leaf);
    return roots;
}

class DtdGrammarBuilder {
public:
    explicit DtdGrammarBuilder(const Dtd& dtd) : dtd_(dtd) {
        uri_of_prefix_.emplace("xml", xml_namespace);
        for (const Dtd::Element& element : dtd.elements) {
            for (const auto& [name, attribute] : element.attributes) {
                if (name.starts_with("xmlns:") && attribute.default_value)
                    uri_of_prefix_.emplace(std::string_view(name).substr(name.find(':') + 1),
                                           *attribute.default_value);
            }
        }
    }

    Grammar build(std::string_view root) {
        for (const std::size_t index : root.empty() ? likely_dtd_roots(dtd_) : named_roots(root)) {
            const Dtd::Element& element = dtd_.elements[index];
            const QName name = element_name(element, "");
            grammar_.roots.push_back(
                {name ? name : QName(element.name.substr(element.name.find(':') + 1)), type_of(element, "")});
        }
        for (std::size_t index = 0; index < placed_.size(); ++index)
            grammar_.types.push_back(describe(placed_[index]));
        return std::move(grammar_);
    }

private:
    // An element, with the default namespace inside it.
    using Placed = std::pair<std::size_t, std::string_view>;

    std::vector<std::size_t> named_roots(std::string_view root) const {
        if (const Dtd::Element* exact = dtd_.find(root); exact && is_declared(*exact))
            return {exact->index};
        std::vector<std::string> names;
        for (const Dtd::Element& element : dtd_.elements) {
            if (!is_declared(element))
                continue;
            if (is_named_root(element_name(element, ""), root))
                return {element.index};
            names.push_back(element.name);
        }
        throw Error("FODC0006", fmt::format(R"(root element "{}" is not declared in the DTD)", root))
            .with_hint(spelling_hint(root, names));
    }

    static const std::string* default_of(const Dtd::Element& element, std::string_view attribute) {
        const auto found = element.attributes.find(attribute);
        return found != element.attributes.end() && found->second.default_value
                   ? &*found->second.default_value
                   : nullptr;
    }

    static std::string_view default_namespace(const Dtd::Element& element, std::string_view inherited) {
        const std::string* own = default_of(element, "xmlns");
        return own ? *own : inherited;
    }

    // No name, where only documents can tell the namespace.
    QName expand(std::string_view name, const Dtd::Element& element, std::string_view unprefixed_uri) const {
        const std::size_t colon = name.find(':');
        if (colon == std::string_view::npos)
            return {unprefixed_uri, "", name};
        const std::string_view prefix = name.substr(0, colon);
        if (const std::string* own = default_of(element, fmt::format("xmlns:{}", prefix)))
            return {*own, prefix, name.substr(colon + 1)};
        const auto known = uri_of_prefix_.find(prefix);
        return known == uri_of_prefix_.end() ? QName() : QName(known->second, prefix, name.substr(colon + 1));
    }

    QName element_name(const Dtd::Element& element, std::string_view inherited) const {
        return expand(element.name, element, default_namespace(element, inherited));
    }

    std::size_t type_of(const Dtd::Element& element, std::string_view inherited) {
        const Placed placed(element.index, default_namespace(element, inherited));
        const auto [entry, is_new] = type_indexes_.try_emplace(placed, placed_.size());
        if (is_new)
            placed_.push_back(placed);
        return entry->second;
    }

    ChildCounts count(const DtdParticle& particle, std::string_view uri, Grammar::Type& type) const {
        check_stack();
        ChildCounts counts;
        if (particle.kind == DtdParticle::Kind::element && is_declared(dtd_.elements[particle.element])) {
            if (const QName name = element_name(dtd_.elements[particle.element], uri))
                counts = ChildCounts(name, particle.element);
            else
                type.is_open = true;
        }
        for (const DtdParticle& member : particle.members) {
            if (particle.kind == DtdParticle::Kind::sequence)
                counts.add_following(count(member, uri, type));
            else
                counts.add_alternative(count(member, uri, type));
        }
        if (particle.is_repeated)
            counts.repeat();
        return counts;
    }

    Grammar::Type describe(Placed placed) {
        const auto [index, uri] = placed;
        const Dtd::Element& element = dtd_.elements[index];
        Grammar::Type type;
        std::unordered_set<QName, QNameHash> seen;
        for (const auto* attribute : element.attributes_in_order) {
            if (attribute->first == "xmlns" || attribute->first.starts_with("xmlns:"))
                continue;
            const QName name = expand(attribute->first, element, "");
            if (!name)
                type.has_open_attributes = true;
            else if (seen.insert(name).second)
                type.attributes.push_back(name);
        }
        type.is_open = element.content == Dtd::Element::Content::any;
        type.has_text = type.is_open || element.content == Dtd::Element::Content::mixed;
        const ChildCounts counts = count(element.model, uri, type);
        for (const ChildCounts::Child& child : counts.children())
            type.children.push_back(
                {child.name, type_of(dtd_.elements[child.declarations.front()], uri), child.is_repeated});
        type.is_mixed = type.has_text && (type.is_open || !type.children.empty());
        return type;
    }

    const Dtd& dtd_;
    std::map<std::string_view, std::string_view> uri_of_prefix_;  // by the first element that says
    std::vector<Placed> placed_;                                  // by type
    std::map<Placed, std::size_t> type_indexes_;
    Grammar grammar_;
};

}  // namespace

Grammar dtd_grammar(const Dtd& dtd, std::string_view root) {
    if (std::none_of(dtd.elements.begin(), dtd.elements.end(), is_declared))
        throw Error("FODC0006", "DTD declares no element")
            .with_hint(R"(Supply a file of entities in "resources" instead.)");
    return DtdGrammarBuilder(dtd).build(root);
}

}  // namespace xq
