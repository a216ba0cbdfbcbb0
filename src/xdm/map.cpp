#include "xdm/map.h"

#include <algorithm>

#include "xdm/atomic/compare.h"
#include "xdm/host.h"

namespace xq {
namespace {

constexpr unsigned bits_per_level = 4;
constexpr unsigned max_depth = 64 / bits_per_level;
constexpr std::size_t leaf_capacity = 8;

// The multiplication gathers every bit into the top ones, which the trie reads first.
std::uint64_t spread_hash(const Atomic& key) {
    return hash_key(key) * 0x9E3779B97F4A7C15U;
}

std::size_t branch_of(std::uint64_t hash, unsigned depth) {
    return (hash << (depth * bits_per_level)) >> (64 - bits_per_level);
}

}  // namespace

// A leaf has slots, and a branch has children, some of which may be null.
struct Map::Trie : Counted {
    struct Slot {
        Entry entry;
        std::uint64_t hash;
        std::uint64_t rank;
    };

    std::vector<Slot> slots;
    std::vector<Ref<Trie>> children;

    // The key's slot, or the number of slots.
    std::size_t find(const Atomic& key, std::uint64_t hash) const {
        std::size_t index = 0;
        for (; index < slots.size(); ++index) {
            check_interrupts();
            if (slots[index].hash == hash && same_key(slots[index].entry.key, key))
                break;
        }
        return index;
    }

    // A node that no other map sees.
    static Trie& own(Ref<Trie>& link) {
        if (!link) {
            link = make_ref<Trie>();
        } else if (link->is_shared()) {
            Ref<Trie> copy = make_ref<Trie>();
            copy->slots = link->slots;
            copy->children = link->children;
            link = std::move(copy);
        }
        return *link;
    }

    // The leaf for a hash, with room for one more slot unless the hash's bits are used up.
    static Trie& own_leaf(Ref<Trie>& root, std::uint64_t hash) {
        Trie* node = &own(root);
        for (unsigned depth = 0; depth < max_depth; ++depth) {
            if (node->slots.size() >= leaf_capacity)
                node->split(depth);
            if (node->children.empty())
                break;
            node = &own(node->children[branch_of(hash, depth)]);
        }
        return *node;
    }

    void split(unsigned depth) {
        children.resize(std::size_t{1} << bits_per_level);
        for (Slot& slot : std::exchange(slots, {}))
            own(children[branch_of(slot.hash, depth)]).slots.push_back(std::move(slot));
    }

    void collect(std::vector<const Slot*>& found) const {
        check_interrupts();
        for (const Slot& slot : slots)
            found.push_back(&slot);
        for (const Ref<Trie>& child : children) {
            if (child)
                child->collect(found);
        }
    }
};

Map::Map() : FunctionItem({}, 1, Kind::map) {}

Map::~Map() = default;

Ref<Map> Map::copy() const {
    Ref<Map> map = make_ref<Map>();
    map->root_ = root_;
    map->size_ = size_;
    map->next_rank_ = next_rank_;
    return map;
}

const Sequence* Map::find(const Atomic& key) const {
    const std::uint64_t hash = spread_hash(key);
    const Trie* node = root_.get();
    for (unsigned depth = 0; node && !node->children.empty(); ++depth)
        node = node->children[branch_of(hash, depth)].get();
    if (!node)
        return nullptr;
    const std::size_t index = node->find(key, hash);
    return index < node->slots.size() ? &node->slots[index].entry.value : nullptr;
}

std::vector<const Map::Entry*> Map::entries() const {
    std::vector<const Trie::Slot*> slots;
    slots.reserve(size_);
    if (root_)
        root_->collect(slots);
    std::sort(slots.begin(), slots.end(), [](const Trie::Slot* left, const Trie::Slot* right) {
        check_interrupts();
        return left->rank < right->rank;
    });
    std::vector<const Entry*> entries;
    entries.reserve(size_);
    for (const Trie::Slot* slot : slots)
        entries.push_back(&slot->entry);
    return entries;
}

bool Map::put(Atomic key, Sequence value) {
    const std::uint64_t hash = spread_hash(key);
    Trie& leaf = Trie::own_leaf(root_, hash);
    const std::size_t index = leaf.find(key, hash);
    Entry entry{std::move(key), std::move(value)};
    if (index < leaf.slots.size()) {
        leaf.slots[index].entry = std::move(entry);
        return false;
    }
    leaf.slots.push_back({std::move(entry), hash, next_rank_++});
    ++size_;
    return true;
}

void Map::remove(const Atomic& key) {
    if (!find(key))
        return;
    const std::uint64_t hash = spread_hash(key);
    Trie& leaf = Trie::own_leaf(root_, hash);
    leaf.slots.erase(leaf.slots.begin() + static_cast<std::ptrdiff_t>(leaf.find(key, hash)));
    --size_;
}

const Map& Item::map() const {
    return static_cast<const Map&>(function());
}

}  // namespace xq
