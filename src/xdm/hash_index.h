// Numbers distinct keys from 0, in the order of their first appearance. The caller keeps the keys.
//
// It is one block of memory. A table of nodes could neither grow nor be freed within the time of a cancel.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "xdm/host.h"

namespace xq {

class HashIndex {
public:
    // is_key(number) tells whether that key is the one sought.
    template <class IsKey>
    std::optional<std::size_t> find(std::size_t hash, const IsKey& is_key) const {
        const std::size_t number = slots_.empty() ? vacant : slots_[probe(hash, is_key)].number;
        return number == vacant ? std::nullopt : std::optional(number);
    }

    // A new key gets the number of keys before it.
    template <class IsKey>
    std::size_t find_or_add(std::size_t hash, const IsKey& is_key) {
        if (4 * size_ >= 3 * slots_.size())
            grow();
        Slot& slot = slots_[probe(hash, is_key)];
        if (slot.number == vacant)
            slot = {hash, size_++};
        return slot.number;
    }

private:
    static constexpr std::size_t vacant = SIZE_MAX;

    struct Slot {
        std::size_t hash = 0;
        std::size_t number = vacant;
    };

    // The key's slot, or the vacant one for it. The multiplication gathers every bit into the top ones.
    template <class IsKey>
    std::size_t probe(std::size_t hash, const IsKey& is_key) const {
        std::size_t place = (hash * std::uint64_t{0x9E3779B97F4A7C15}) >> (64 - bits_);
        while (slots_[place].number != vacant &&
               !(slots_[place].hash == hash && is_key(slots_[place].number))) {
            check_interrupts();
            place = (place + 1) & (slots_.size() - 1);
        }
        return place;
    }

    void grow();

    std::vector<Slot> slots_;  // 2^bits_ of them, once there is a key
    unsigned bits_ = 2;
    std::size_t size_ = 0;
};

}  // namespace xq
