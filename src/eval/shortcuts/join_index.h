// Finds the items whose keys compare with a value: by a hash table for equality, else in a sorted array.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "xdm/atomic/compare.h"
#include "xdm/hash_index.h"
#include "xdm/item.h"

namespace xq {

class JoinIndex {
public:
    using Positions = std::vector<std::uint32_t>;

    JoinIndex(Comparison comparison, bool is_general, const Collation& collation)
        : comparison_(comparison), is_general_(is_general), collation_(collation) {}

    void add(const Atomic& key, std::uint32_t position);  // in rising positions, and before any find()

    // The positions, in order, that have a key for which "key comparison probe" holds with one of the probes.
    // Nothing if any key and probe would raise an error, or compare in a way that only a loop can follow.
    std::optional<Positions> find(const Sequence& probes);
    // How many those are. It does not list them where each position has one key, and there is one probe.
    std::optional<std::size_t> count(const Sequence& probes);

private:
    // How two values are converted to compare depends on these alone.
    struct Types {
        explicit Types(const Atomic& value) : type(value.type()), column_type(value.column_type()) {}
        bool operator==(const Types&) const = default;

        AtomicType type;
        std::optional<AtomicType> column_type;
    };

    struct Entry {
        Atomic key;
        std::uint32_t position;
    };

    // The keys of a group, as converted for probes of one type.
    struct Table {
        Types probe_types;
        bool is_usable = false;
        std::vector<Atomic> keys;  // for equality each once, and otherwise sorted
        Positions positions;       // in the order of their keys
        // For equality: a key's place, and where its positions start; then their end.
        HashIndex hashed;
        std::vector<std::size_t> starts;
    };

    struct Group {
        Types types;
        std::vector<Entry> entries;
        std::vector<Table> tables;
    };

    // Some positions, in no order, and as often as they have matching keys.
    using Matches = std::span<const std::uint32_t>;

    std::optional<Matches> find_in(Group& group, const Atomic& probe) const;
    Table make_table(const Group& group, const Atomic& probe) const;
    void hash_keys(std::vector<Entry>& entries, Table& table) const;
    void sort_keys(std::vector<Entry>& entries, Table& table) const;
    void put_in_order(Positions& positions) const;

    Comparison comparison_;
    bool is_general_;
    const Collation& collation_;
    std::vector<Group> groups_;
    std::uint32_t last_position_ = 0;
    bool has_single_keys_ = true;
};

}  // namespace xq
