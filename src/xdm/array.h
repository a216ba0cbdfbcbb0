// Arrays.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "xdm/item.h"

namespace xq {

class Array : public FunctionItem {
public:
    explicit Array(std::vector<Sequence> members = {})
        : FunctionItem({}, 1, Kind::array), members_(std::move(members)) {}

    std::size_t size() const { return members_.size(); }
    const std::vector<Sequence>& members() const { return members_; }

    // Positions are xs:integer values that count from 1; one outside the array is FOAY0001.
    const Sequence& get(const Atomic& position) const { return members_[offset_of(position)]; }
    std::size_t offset_of(const Atomic& position, bool allow_end = false) const;

private:
    std::vector<Sequence> members_;
};

}  // namespace xq
