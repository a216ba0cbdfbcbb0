// The two places where errors cross between the server's longjmp and C++'s exceptions.
#pragma once

#include <exception>
#include <type_traits>

#include "xdm/error.h"

#include "pg/compat.h"

namespace xq::pg {

// The transaction is doomed once this is thrown. No query can catch it, and no destructor may call into the
// server for more than freeing memory.
struct ServerError : std::exception {
    explicit ServerError(ErrorData* data) : data(data) {}
    const char* what() const noexcept override { return data->message; }

    ErrorData* data;
};

void run_catching_longjmp(void (*action)(void*), void* argument);
Datum run_catching_exceptions(Datum (*action)(void*), void* argument);

// Calls into the server. An error jumps out of the action, which must therefore hold nothing that has a
// destructor.
template <class Action>
auto call_server(Action action) {
    using Result = decltype(action());
    if constexpr (std::is_void_v<Result>) {
        run_catching_longjmp([](void* argument) { (*static_cast<Action*>(argument))(); }, &action);
    } else {
        static_assert(std::is_trivially_destructible_v<Result>);
        Result result = {};
        call_server([&] { result = action(); });
        return result;
    }
}

// Wraps each function that the server calls. The error is raised once all destructors have run.
template <class Action>
Datum called_by_server(Action action) {
    return run_catching_exceptions([](void* argument) { return (*static_cast<Action*>(argument))(); },
                                   &action);
}

// Undoes a change to the server's state after the action, also after an Error, which a query may catch and go
// on from. After any other exception the abort undoes it.
template <class Action, class Restore>
void run_then_restore(const Action& action, const Restore& restore) {
    try {
        action();
    } catch (const Error&) {
        restore();
        throw;
    }
    restore();
}

// Makes a memory context current while it lives.
class InMemoryContext {
public:
    explicit InMemoryContext(MemoryContext context) : outer_(MemoryContextSwitchTo(context)) {}
    InMemoryContext(const InMemoryContext&) = delete;
    InMemoryContext& operator=(const InMemoryContext&) = delete;
    ~InMemoryContext() { MemoryContextSwitchTo(outer_); }

private:
    MemoryContext outer_;
};

// A memory context for the server's allocations while it lives.
class ScratchMemory {
public:
    ScratchMemory();
    ScratchMemory(const ScratchMemory&) = delete;
    ScratchMemory& operator=(const ScratchMemory&) = delete;
    ~ScratchMemory();

private:
    MemoryContext context_;
    MemoryContext outer_;
};

}  // namespace xq::pg
