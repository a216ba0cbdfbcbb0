#include "xdm/host.h"

#include <algorithm>
#include <bit>

#include "xdm/error.h"

namespace xq {
namespace {

const volatile std::sig_atomic_t never_pending = 0;

// Measures from the shallowest frame seen so far, and allows what the server does by default.
bool standalone_stack_is_too_deep() {
    constexpr std::uintptr_t limit = 2 << 20;
    static std::uintptr_t base = 0;
    const auto here = std::bit_cast<std::uintptr_t>(__builtin_frame_address(0));
    base = std::max(base, here);
    return base - here > limit;
}

}  // namespace

Host host = {
    .interrupt_pending = &never_pending,
    .process_interrupts = [] {},
    .stack_is_too_deep = standalone_stack_is_too_deep,
    .enter_libxml = []() -> void* { return nullptr; },
    .leave_libxml = [](void*) noexcept {},
};

void check_stack() {
    check_interrupts();
    if (host.stack_is_too_deep())
        throw LimitExceeded("query nests or recurses too deeply for the stack",
                            "Look for a recursion without end, or raise \"max_stack_depth\".");
}

}  // namespace xq
