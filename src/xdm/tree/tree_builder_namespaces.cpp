// The builder's namespace bindings: declarations, fixup, and what copies keep and inherit.
#include <fmt/core.h>

#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/tree/tree_builder.h"

namespace xq {

// Makes the name's prefix stand for its URI at the element.
void TreeBuilder::bind(std::uint32_t element, const QName& name) {
    check_interrupts();
    std::uint32_t& scope = tree_->records_[element].scope;
    if (tree_->resolve(scope, name.prefix()) == name.uri())
        return;
    auto& bindings = tree_->bindings_;
    // Siblings tend to need the same binding.
    const bool is_last = !bindings.empty() && bindings.back().outer == scope &&
                         bindings.back().name.prefix() == name.prefix() &&
                         bindings.back().name.uri() == name.uri();
    if (!is_last) {
        if (bindings.size() == Tree::no_node)
            throw LimitExceeded("node tree has too many namespace bindings");
        bindings.push_back({name, scope});
    }
    scope = static_cast<std::uint32_t>(bindings.size());
}

void TreeBuilder::offer_namespace(std::string_view prefix, std::string_view uri) {
    if (tree_->find_namespace(open_, prefix) != uri)
        bind(open_, QName(uri, prefix, {}));
}

const QName* TreeBuilder::find_claim(std::string_view prefix) const {
    for (const QName& claim : claims_) {
        if (claim.prefix() == prefix)
            return &claim;
    }
    return nullptr;
}

void TreeBuilder::declare_namespace(std::string_view prefix, std::string_view uri) {
    const QName& element = tree_->name(open_);
    if (prefix.empty() && !uri.empty() && element.uri().empty())
        throw Error("XQDY0102",
                    fmt::format(R"(element "{}" is in no namespace, so it cannot have a default one)",
                                element.lexical()));
    if (const QName* claim = find_claim(prefix)) {
        if (claim->uri() != uri)
            throw Error("XQDY0102", fmt::format(R"(element "{}" binds prefix "{}" to both "{}" and "{}")",
                                                element.lexical(), prefix, claim->uri(), uri));
        return;
    }
    bind(open_, claims_.emplace_back(uri, prefix, std::string_view()));
}

// Binds the prefix of the element's own name or an attribute's, after changing it if it cannot be used.
void TreeBuilder::fix_name(std::uint32_t element, std::uint32_t index) {
    QName& name = tree_->records_[index].name;
    const auto is_usable = [&](std::string_view prefix) {
        const QName* claim = find_claim(prefix);
        return (!claim || claim->uri() == name.uri()) && (index == element || !prefix.empty());
    };
    if (!is_usable(name.prefix())) {
        std::string prefix = name.uri() == xml_namespace ? "xml" : "ns0";
        for (unsigned number = 1; !is_usable(prefix); ++number) {
            check_interrupts();
            prefix = fmt::format("ns{}", number);
        }
        name = QName(name.uri(), prefix, name.local());
    }
    bind(element, name);
    const bool is_last_name = index + 1 == next_index();
    if (!is_last_name && !name.prefix().empty() && !find_claim(name.prefix()))
        claims_.push_back(name);
}

void TreeBuilder::fix_namespaces(std::uint32_t element, std::uint32_t attributes_end) {
    if (tree_->records_[element].scope != 0 || !tree_->name(element).uri().empty())
        fix_name(element, element);
    for (std::uint32_t index = element + 1; index < attributes_end; ++index) {
        if (!tree_->name(index).uri().empty())
            fix_name(element, index);
    }
    claims_.clear();
}

// Repeats the bindings of an original on its copy. Below the top of the copied subtree, those that come from
// the parent are on the parent's copy already.
void TreeBuilder::copy_bindings(const Tree& source, std::uint32_t original, std::uint32_t element,
                                bool is_top) {
    const std::uint32_t shared = is_top ? 0 : source.records_[source.parent(original)].scope;
    std::vector<const QName*> own;
    std::uint32_t scope = source.records_[original].scope;
    for (; scope != shared && scope != 0; scope = source.bindings_[scope - 1].outer) {
        const QName& binding = source.bindings_[scope - 1].name;
        // What the top lacks is not undeclared, so that its new parent may supply it.
        if (!is_top || !source.find_namespace(original, binding.prefix()).empty())
            own.push_back(&binding);
    }
    if (!is_top && scope == shared)
        tree_->records_[element].scope = tree_->records_[tree_->parent(element)].scope;
    for (auto binding = own.rbegin(); binding != own.rend(); ++binding)
        bind(element, **binding);
}

void TreeBuilder::copy_namespaces(const Tree& source, std::uint32_t root, std::uint32_t copy, CopyMode mode) {
    const std::uint32_t inherited = mode.inherit_namespaces ? open_scope() : 0;
    for (std::uint32_t index = copy; index < next_index(); ++index) {
        const QName& name = tree_->name(index);
        if (tree_->kind(index) == NodeKind::element) {
            tree_->records_[index].scope = inherited;
            if (mode.preserve_namespaces)
                copy_bindings(source, root + (index - copy), index, index == copy);
            bind(index, name);
        } else if (!name.prefix().empty()) {
            bind(tree_->parent(index), name);
        }
    }
}

}  // namespace xq
