#include "xdm/ref.h"

#include <bit>

namespace xq {

void Counted::destroy(const Counted* object) noexcept {
    static const Counted* waiting = nullptr;
    static bool destroying = false;

    // A dead object has no use for its count, so the count links the waiting list.
    object->references_ = std::bit_cast<std::uintptr_t>(std::exchange(waiting, object));
    if (std::exchange(destroying, true))
        return;
    while (waiting)
        delete std::exchange(waiting, std::bit_cast<const Counted*>(waiting->references_));
    destroying = false;
}

}  // namespace xq
