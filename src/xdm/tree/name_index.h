// The elements of a large tree by name, so that "//name" need not read it all each time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "xdm/tree/tree.h"

namespace xq {

class NameIndex : public Counted {
public:
    // In document order. Nothing where the caller had better scan: a tree gets its index once scans have
    // cost as much as making one does.
    static std::optional<std::span<const std::uint32_t>> descendants(const Node& origin, std::string_view uri,
                                                                     std::string_view local);

private:
    void fill(const Tree& tree);

    std::size_t scanned_ = 0;
    std::unordered_map<QName, std::vector<std::uint32_t>, QNameHash> elements_;
};

}  // namespace xq
