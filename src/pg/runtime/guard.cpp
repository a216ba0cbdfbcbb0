#include "pg/runtime/guard.h"

#include "pg/runtime/memory.h"

namespace xq::pg {

void run_catching_longjmp(void (*action)(void*), void* argument) {
    MemoryContext const context = CurrentMemoryContext;
    sigjmp_buf* const outer_handler = PG_exception_stack;
    ErrorData* volatile error = nullptr;
    PG_TRY();
    {
        try {
            action(argument);
        } catch (...) {
            PG_exception_stack = outer_handler;
            throw;
        }
    }
    PG_CATCH();
    {
        // Destructors may delete the current context before the error is raised again.
        MemoryContextSwitchTo(CurTransactionContext);
        error = CopyErrorData();
        FlushErrorState();
        MemoryContextSwitchTo(context);
    }
    PG_END_TRY();
    if (!error)
        return;
    if (error->sqlerrcode == ERRCODE_QUERY_CANCELED)
        hurry_freeing();
    throw ServerError(error);
}

ScratchMemory::ScratchMemory()
    : context_(call_server([] {
          return AllocSetContextCreate(CurrentMemoryContext, "xquery scratch", ALLOCSET_SMALL_SIZES);
      })),
      outer_(MemoryContextSwitchTo(context_)) {}

ScratchMemory::~ScratchMemory() {
    MemoryContextSwitchTo(outer_);
    MemoryContextDelete(context_);
}

}  // namespace xq::pg
