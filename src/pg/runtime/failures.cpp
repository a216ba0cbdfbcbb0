#include "pg/runtime/failures.h"

#include "pg/runtime/guard.h"

extern "C" {
#include "storage/proc.h"
}

namespace xq::pg {
namespace {

// Few enough for the shared memory that the server keeps spare, so the library need not be preloaded.
constexpr std::size_t counter_count = 1024;

pg_atomic_uint32* attach_counters() {
    bool is_found = false;
    LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);
    auto* counters = static_cast<pg_atomic_uint32*>(
        ShmemInitStruct("xquery_wrapper failures", counter_count * sizeof(pg_atomic_uint32), &is_found));
    for (std::size_t index = 0; !is_found && index < counter_count; ++index)
        pg_atomic_init_u32(&counters[index], 0);
    LWLockRelease(AddinShmemInitLock);
    return counters;
}

pg_atomic_uint32* own_counter() {
    static pg_atomic_uint32* counter = nullptr;
    if (!counter) {
        const PGPROC* leader = MyProc->lockGroupLeader ? MyProc->lockGroupLeader : MyProc;
        counter = call_server(attach_counters) + static_cast<std::size_t>(leader->pgprocno) % counter_count;
    }
    return counter;
}

}  // namespace

void count_failure() {
    pg_atomic_fetch_add_u32(own_counter(), 1);
}

std::uint32_t failure_count() {
    return pg_atomic_read_u32(own_counter());
}

}  // namespace xq::pg
