#include "xdm/hash_index.h"

#include <utility>

namespace xq {

void HashIndex::grow() {
    HashIndex larger;
    larger.bits_ = bits_ + 1;
    larger.size_ = size_;
    const std::size_t count = std::size_t{1} << larger.bits_;
    larger.slots_.reserve(count);
    while (larger.slots_.size() < count) {
        check_interrupts();
        larger.slots_.emplace_back();
    }
    for (const Slot& slot : slots_) {
        check_interrupts();
        if (slot.number != vacant)
            larger.slots_[larger.probe(slot.hash, [](std::size_t /*number*/) { return false; })] = slot;
    }
    *this = std::move(larger);
}

}  // namespace xq
