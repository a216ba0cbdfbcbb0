// Maps: persistent hash tries, so that a changed copy shares all but one path with its original.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "xdm/item.h"

namespace xq {

// To change a map that others may hold, change its copy().
class Map : public FunctionItem {
public:
    struct Entry {
        Atomic key;
        Sequence value;
    };

    Map();
    ~Map() override;
    Ref<Map> copy() const;  // in constant time

    std::size_t size() const { return size_; }
    const Sequence* find(const Atomic& key) const;
    std::vector<const Entry*> entries() const;  // in the order in which their keys were added

    bool put(Atomic key, Sequence value);  // false when it replaced an entry
    void remove(const Atomic& key);

private:
    struct Trie;

    Ref<Trie> root_;
    std::size_t size_ = 0;
    std::uint64_t next_rank_ = 0;
};

}  // namespace xq
