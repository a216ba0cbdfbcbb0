#include "schema/xsd/xsd_effort.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <unordered_map>

#include "schema/document/fault.h"
#include "schema/xsd/xsd_content.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

// Each use of a group, base type or substitution group is a copy in the automaton.
constexpr std::size_t max_expanded_particles = 1'000'000;
// Its table has a row and a column for each of these.
constexpr std::size_t max_elements_in_model = 5'000;
// The names that may come next in a state are compared in pairs. This allows 900 optional elements in a row.
constexpr double max_compared_pairs = 2.5e8;

// In search of circles, each chain of references between groups or unions is followed, used or not.
constexpr double max_followed_references = 5e7;

std::string place_of(const XsdNode& node) {
    return fmt::format(R"(at line {} of "{}")", node.line, node.document->label);
}

[[noreturn]] void refuse(const XsdNode& node, std::string_view reason) {
    throw LimitExceeded(fmt::format("XML Schema is too complex {}: {}", place_of(node), reason),
                        "Simplify it there, or use a DTD or no schema.");
}

class ChainCounter {
public:
    explicit ChainCounter(const XsdComponents& components) : components_(components) {}

    double nodes_reached(const XsdNode& node) {
        check_stack();
        if (const auto [known, is_new] = counts_.try_emplace(&node, unfinished); !is_new) {
            if (known->second == unfinished)
                throw InputFault(fmt::format(R"({} "{}" has a circular definition)", node.tag.local(),
                                             excerpt_of(node.attribute("name"))))
                    .as_error("invalid XML Schema " + place_of(node));
            return known->second;
        }
        double count = 1;
        for (const XsdNode* next : successors(node))
            count += next && !next->is("element") ? nodes_reached(*next) : 1;
        return counts_[&node] = count;
    }

private:
    static constexpr double unfinished = 0;

    std::vector<const XsdNode*> successors(const XsdNode& node) const {
        std::vector<const XsdNode*> nodes(node.children.begin(), node.children.end());
        if (node.is("group") || node.is("attributeGroup"))
            nodes.push_back(components_.referenced(node, "ref"));
        if (node.parent->is("simpleType")) {
            nodes.push_back(components_.referenced(node, node.is("list") ? "itemType" : "base"));
            std::istringstream members{std::string(node.attribute("memberTypes"))};
            for (std::string member; members >> member;)
                nodes.push_back(components_.find("type", node.expand(member)));
        }
        return nodes;
    }

    const XsdComponents& components_;
    std::unordered_map<const XsdNode*, double> counts_;
};

bool repeats(const XsdNode& particle) {
    const std::string_view most = particle.attribute("maxOccurs");
    return !most.empty() && most != "1";
}

class EffortMeter {
public:
    explicit EffortMeter(const XsdComponents& components) : components_(components), contents_(components) {}

    void add_type(const XsdNode& type) {
        type_ = &type;
        elements_ = 0;
        const double names = walk(type, 0).names;
        add_state(names);
        add_state(static_cast<double>(elements_));
        const double attributes = attributes_of(type);
        add_pairs(attributes * attributes / 8, type, "its types have too many attributes");
    }

    // Any part with a quantifier, or in brackets, may be one that can be left out. The factors are measured.
    void add_pattern(const XsdNode& pattern) {
        const std::string_view text = pattern.attribute("value");
        const auto length = static_cast<double>(text.size());
        const auto parts = static_cast<double>(std::count_if(text.begin(), text.end(), [](char c) {
            return std::string_view("?*+{)").find(c) != std::string_view::npos;
        }));
        add_pairs(length * length / 4 + parts * parts * parts / 2, pattern, "its patterns are too long");
    }

private:
    struct Start {
        double names = 0;  // that can come first
        bool may_be_empty = true;
    };

    // `following` is the number of names that can come after the node.
    Start walk(const XsdNode& node, double following) {
        check_stack();
        if (++particles_ > max_expanded_particles)
            refuse(*type_, "its groups expand to more than 1,000,000 particles");
        // A circle of base types is libxml2's to report.
        if (!open_.insert(&node).second)
            return {};
        const std::size_t loops_before = loops_;
        Start start = walk_kind(node, following);
        if (repeats(node)) {
            // Each loop inside this one keeps a state, from which all of this may start again.
            add_state(start.names, loops_ - loops_before);
            ++loops_;
        }
        open_.erase(&node);
        start.may_be_empty |=
            node.attributes.contains("minOccurs") &&
            node.attribute("minOccurs").find_first_of("123456789") == std::string_view::npos;
        return start;
    }

    Start walk_kind(const XsdNode& node, double following) {
        if (node.is("element") || node.is("any")) {
            if (++elements_ > max_elements_in_model)
                refuse(*type_, "a content model expands to more than 5,000 elements");
            const XsdNode* global = components_.referenced(node, "ref");
            return {global ? names_for(*global) : 1, false};
        }
        std::vector<const XsdNode*> parts;
        if (const XsdNode* named = components_.referenced(node, node.is("extension") ? "base" : "ref"))
            parts.push_back(named);
        for (const XsdNode* child : node.children) {
            if (!child->is("attribute") && !child->is("attributeGroup") && !child->is("annotation"))
                parts.push_back(child);
        }
        return node.is("choice") || node.is("all") ? walk_choice(parts, following)
                                                   : walk_sequence(parts, following);
    }

    Start walk_choice(const std::vector<const XsdNode*>& parts, double following) {
        Start start = {0, parts.empty()};
        for (const XsdNode* part : parts) {
            const Start one = walk(*part, following);
            start = {start.names + one.names, start.may_be_empty || one.may_be_empty};
        }
        return start;
    }

    Start walk_sequence(const std::vector<const XsdNode*>& parts, double following) {
        Start rest;
        for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
            const double next = rest.names + (rest.may_be_empty ? following : 0);
            if (part != parts.rbegin())
                add_state(next);
            const Start one = walk(**part, next);
            rest = {one.names + (one.may_be_empty ? rest.names : 0), one.may_be_empty && rest.may_be_empty};
        }
        return rest;
    }

    // Its own and its substitutes'.
    double names_for(const XsdNode& element) {
        check_stack();
        if (!open_.insert(&element).second)
            return 0;
        double names = 1;
        for (const XsdNode* member : contents_.substitutes(element))
            names += names_for(*member);
        particles_ += contents_.substitutes(element).size();
        open_.erase(&element);
        return names;
    }

    // With those of its groups and base types.
    double attributes_of(const XsdNode& node) {
        check_stack();
        if (node.is("attribute") || node.is("element"))
            return node.is("attribute") ? 1 : 0;
        if (const auto [known, is_new] = attribute_counts_.try_emplace(&node, 0); !is_new)
            return known->second;
        const XsdNode* named = components_.referenced(node, node.is("attributeGroup") ? "ref" : "base");
        double count = named ? attributes_of(*named) : 0;
        for (const XsdNode* child : node.children)
            count += attributes_of(*child);
        return attribute_counts_[&node] = count;
    }

    void add_state(double names, std::size_t times = 1) {
        add_pairs(names * names * static_cast<double>(times), *type_,
                  "too many elements may come at the same place");
    }

    void add_pairs(double pairs, const XsdNode& place, std::string_view complaint) {
        pairs_ += pairs;
        if (pairs_ > max_compared_pairs)
            refuse(place, complaint);
    }

    const XsdComponents& components_;
    XsdContents contents_;
    const XsdNode* type_ = nullptr;
    std::set<const XsdNode*> open_;
    std::unordered_map<const XsdNode*, double> attribute_counts_;
    std::size_t particles_ = 0;
    std::size_t elements_ = 0;  // of the current type
    std::size_t loops_ = 0;
    double pairs_ = 0;
};

}  // namespace

void limit_compiling_effort(const XsdComponents& components) {
    ChainCounter chains(components);
    double followed = 0;
    for (const XsdNode& node : components.nodes) {
        followed += node.is_global() ? chains.nodes_reached(node) : 0;
        if (followed > max_followed_references)
            refuse(node, "its groups or unions refer to each other in too many ways");
    }
    EffortMeter meter(components);
    for (const XsdNode& node : components.nodes) {
        if (node.is("complexType"))
            meter.add_type(node);
        else if (node.is("pattern"))
            meter.add_pattern(node);
    }
}

}  // namespace xq
