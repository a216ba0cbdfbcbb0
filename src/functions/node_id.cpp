// fn:id and fn:idref, for xml:id and the attributes that a DTD declares.
#include <algorithm>
#include <set>

#include "functions/node.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

using Names = std::set<std::string, std::less<>>;

Node document_of(const Node& node) {
    Node root = with_document(node).root();
    if (root.kind() != NodeKind::document)
        throw Error("FODC0001", "cannot look for IDs in a tree whose root is not a document node");
    return root;
}

// Adds the NCNames from a list parted by white space.
void add_names(std::string_view list, Names& names) {
    while (!(list = trim_space(list)).empty()) {
        check_interrupts();
        const std::string_view token = list.substr(0, list.find_first_of(" \t\r\n"));
        if (is_ncname(token))
            names.emplace(token);
        list.remove_prefix(token.size());
    }
}

}  // namespace

Sequence elements_with_id(Call& call) {
    const Node document = document_of(call.node(1));
    const Tree& tree = document.tree();
    Names wanted;
    for (const Item& list : call[0])
        add_names(list.atomic().text(), wanted);

    Sequence elements;
    for (std::uint32_t index = 0; index < tree.size() && !wanted.empty(); ++index) {
        check_interrupts();
        // Of several elements with one ID, the first counts.
        if (tree.id_role(index) == IdRole::id && wanted.erase(collapse_space(tree.string_value(index))) > 0)
            elements.push_back(document.at(tree.parent(index)));
    }
    sort_in_document_order(elements);
    return elements;
}

Sequence references_to_id(Call& call) {
    const Node document = document_of(call.node(1));
    const Tree& tree = document.tree();
    Names wanted;
    for (const Item& id : call[0])
        wanted.emplace(trim_space(id.atomic().text()));

    Sequence attributes;
    for (std::uint32_t index = 0; index < tree.size(); ++index) {
        check_interrupts();
        if (tree.id_role(index) != IdRole::idrefs)
            continue;
        Names named;
        add_names(tree.string_value(index), named);
        if (std::any_of(named.begin(), named.end(),
                        [&](const std::string& id) { return wanted.contains(id); }))
            attributes.push_back(document.at(index));
    }
    return attributes;
}

}  // namespace xq
