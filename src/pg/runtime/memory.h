// Counts what a query allocates, to hold it to xquery_wrapper.max_memory.
//
// The library has its own operator new, which the linker keeps from the rest of the process. So every
// container of the engine is counted, with no allocator to pass around and none to forget.
#pragma once

#include <cstddef>
#include <new>

namespace xq::pg {

struct MemoryLimitExceeded : std::bad_alloc {
    explicit MemoryLimitExceeded(std::size_t limit) : limit(limit) {}
    std::size_t limit;
};

struct MemoryAccount {
    std::size_t limit = 0;
    std::size_t used = 0;
};

// Charges the account for as long as it lives.
class Charging {
public:
    explicit Charging(MemoryAccount& account);
    Charging(const Charging&) = delete;
    Charging& operator=(const Charging&) = delete;
    ~Charging();

private:
    MemoryAccount* outer_;
};

// Memory that the server holds on the query's behalf, and that counts as the engine's own does.
class ServerCharge {
public:
    ServerCharge() = default;
    ServerCharge(const ServerCharge&) = delete;
    ServerCharge& operator=(const ServerCharge&) = delete;
    ~ServerCharge();

    void set(std::size_t size);  // raises MemoryLimitExceeded where that is too much

private:
    std::size_t size_ = 0;
};

// For a cancel: until the engine next allocates, the small blocks that it frees become leftovers.
void hurry_freeing() noexcept;

// Between these two, which nest, libxml2's blocks count as well. It is never refused one, since it does not
// always survive that; the engine's next allocation fails instead.
void start_charging_libxml() noexcept;
void stop_charging_libxml() noexcept;

}  // namespace xq::pg
