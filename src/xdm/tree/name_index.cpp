#include "xdm/tree/name_index.h"

#include <algorithm>

#include "xdm/host.h"

namespace xq {

std::optional<std::span<const std::uint32_t>> NameIndex::descendants(const Node& origin, std::string_view uri,
                                                                     std::string_view local) {
    constexpr std::uint32_t quick_scan = 256;
    constexpr std::size_t scans_before_indexing = 2;
    const Tree& tree = origin.tree();
    const std::uint32_t end = tree.end(origin.index());
    if (end - origin.index() < quick_scan)
        return std::nullopt;

    if (!tree.name_index_)
        tree.name_index_ = make_ref<NameIndex>();
    auto& index = static_cast<NameIndex&>(*tree.name_index_);
    if (index.elements_.empty()) {
        index.scanned_ += end - origin.index();
        if (index.scanned_ <= scans_before_indexing * tree.size())
            return std::nullopt;
        index.fill(tree);
    }
    const auto named = index.elements_.find(QName(uri, {}, local));
    if (named == index.elements_.end())
        return std::span<const std::uint32_t>();
    const std::vector<std::uint32_t>& all = named->second;
    const auto first = std::upper_bound(all.begin(), all.end(), origin.index());
    return std::span(first, std::lower_bound(first, all.end(), end));
}

// The tree may outlive a query that is cancelled here, so it gets all of the index or none.
void NameIndex::fill(const Tree& tree) {
    decltype(elements_) elements;
    for (std::uint32_t index = 0; index < tree.size(); ++index) {
        check_interrupts();
        if (tree.kind(index) == NodeKind::element)
            elements[tree.name(index)].push_back(index);
    }
    elements_ = std::move(elements);
}

}  // namespace xq
