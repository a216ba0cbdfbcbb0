// Lets a sequence or an array grow in storage that shorter ones share, so that a long fold is not quadratic.
#pragma once

#include <cstddef>

#include "xdm/item.h"

namespace xq {

// Whether a value can go into existing storage. It must not refer to that storage, however indirectly, since
// reference counting would never free the cycle. The answer is no where finding out would take long.
class CycleCheck {
public:
    explicit CycleCheck(const Counted& storage) : storage_(&storage) {}

    bool admits(const Item& item);
    bool admits(const Sequence& items);

private:
    bool spend(std::size_t steps);

    const Counted* storage_;
    std::size_t budget_ = 256;
};

}  // namespace xq
