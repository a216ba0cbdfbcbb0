#include "pg/runtime/leftovers.h"

#include <array>
#include <cstdlib>
#include <span>
#include <utility>

#include "pg/compat.h"

namespace xq::pg {
namespace {

// Freeing a block of 64 kB makes glibc merge the small ones freed before. So that work, too, comes in steps.
struct Batch {
    Batch* previous;
    std::size_t count;
    std::array<void*, 8192> blocks;
};

Batch* last_batch = nullptr;

}  // namespace

bool leave_over(void* block) noexcept {
    if (!last_batch || last_batch->count == last_batch->blocks.size()) {
        auto* batch = static_cast<Batch*>(std::malloc(sizeof(Batch)));
        if (!batch)
            return false;
        batch->count = 0;
        batch->previous = std::exchange(last_batch, batch);
    }
    last_batch->blocks[last_batch->count++] = block;
    return true;
}

void free_leftovers() noexcept {
    while (last_batch && !QueryCancelPending) {
        for (void* block : std::span(last_batch->blocks).first(last_batch->count))
            std::free(block);
        std::free(std::exchange(last_batch, last_batch->previous));
    }
}

void free_leftovers_at_commit() {
    const auto on_event = [](XactEvent event, void* /*argument*/) {
        if (event == XACT_EVENT_PRE_COMMIT)
            free_leftovers();
    };
    RegisterXactCallback(on_event, nullptr);
}

}  // namespace xq::pg
