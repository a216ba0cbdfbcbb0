// Set-returning functions that compute each row when it is asked for.
#pragma once

#include <optional>

#include "pg/runtime/call.h"
#include "pg/runtime/guard.h"

namespace xq::pg {

// A call that lives from one row to the next. The executor may stop asking for rows, and then shuts it down;
// or the transaction may abort, and then only its memory context says so.
struct Streaming {
    static Streaming& of(FunctionCallInfo fcinfo);
    Datum give(FunctionCallInfo fcinfo, const std::optional<NullableDatum>& row);

    QueryCall* call;  // null at first
    MemoryContext memory;
    MemoryContextCallback on_reset;
};

// The whole of such a function. `start` gives a std::unique_ptr to a QueryCall; `next` gives that call's next
// row, or nothing. Neither may hold anything that has a destructor.
template <class Start, class Next>
Datum next_of_set(FunctionCallInfo fcinfo, Start start, Next next) {
    Streaming& streaming = Streaming::of(fcinfo);
    std::optional<NullableDatum> row;
    called_by_server([&] {
        if (!streaming.call) {
            const InMemoryContext lasting(streaming.memory);
            streaming.call = start().release();
        }
        row = next(static_cast<typename decltype(start())::element_type&>(*streaming.call));
        return Datum{0};
    });
    return streaming.give(fcinfo, row);
}

}  // namespace xq::pg
