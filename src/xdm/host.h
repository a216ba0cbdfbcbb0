// What the engine asks of the process that it runs in: a server backend, or a test program.
#pragma once

#include <csignal>
#include <cstdint>

namespace xq {

struct Host {
    // While this is not zero, check_interrupts() calls process_interrupts, which may throw.
    const volatile std::sig_atomic_t* interrupt_pending;
    void (*process_interrupts)();
    bool (*stack_is_too_deep)();
    // Bracket each use of libxml2, whose error handlers and entity loader are global.
    void* (*enter_libxml)();
    void (*leave_libxml)(void* token) noexcept;
};

// Starts out fit for a standalone program.
extern Host host;

// Call in every loop whose length a user controls. What it throws is not an Error, so no query catches it.
inline void check_interrupts() {
    if (*host.interrupt_pending)
        host.process_interrupts();
}

// Call in every recursion whose depth a user controls. Throws LimitExceeded, and checks interrupts too.
void check_stack();

}  // namespace xq
