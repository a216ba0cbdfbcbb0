// Arrays.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "xdm/item.h"

namespace xq {

class Array : public FunctionItem {
public:
    explicit Array(std::vector<Sequence> members = {});

    std::size_t size() const { return members_.size(); }
    std::span<const Sequence> members() const { return members_; }
    std::vector<Sequence> to_vector() const { return {members_.begin(), members_.end()}; }

    // Both share the members with this array where they can, and so take constant time.
    Ref<Array> slice(std::size_t offset, std::size_t count) const;
    Ref<Array> with_appended(Sequence member) const;

    // Positions are xs:integer values that count from 1; one outside the array is FOAY0001.
    const Sequence& get(const Atomic& position) const { return members_[offset_of(position)]; }
    std::size_t offset_of(const Atomic& position, bool allow_end = false) const;

private:
    friend class CycleCheck;

    struct Storage : Counted {
        std::vector<Sequence> members;  // it grows only within its capacity
    };

    Array(Ref<Storage> storage, std::span<const Sequence> members)
        : FunctionItem({}, 1, Kind::array), storage_(std::move(storage)), members_(members) {}

    Ref<Storage> storage_;
    std::span<const Sequence> members_;
};

}  // namespace xq
