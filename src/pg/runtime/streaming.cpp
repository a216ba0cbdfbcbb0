#include "pg/runtime/streaming.h"

#include "pg/runtime/memory.h"

namespace xq::pg {
namespace {

ExprContext* expression_context(FunctionCallInfo fcinfo) {
    return reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo)->econtext;
}

void shut_down(Datum streaming) {
    called_by_server([&] {
        if (QueryCall* call = reinterpret_cast<Streaming*>(DatumGetPointer(streaming))->call)
            call->finish();
        return Datum{0};
    });
}

void forget(void* streaming) {
    // An abort, perhaps for a cancel that came between two rows.
    if (!IsTransactionState())
        hurry_freeing();
    delete static_cast<Streaming*>(streaming)->call;
}

}  // namespace

Streaming& Streaming::of(FunctionCallInfo fcinfo) {
    if (!SRF_IS_FIRSTCALL())
        return *static_cast<Streaming*>(SRF_PERCALL_SETUP()->user_fctx);
    FuncCallContext* function = SRF_FIRSTCALL_INIT();
    auto* streaming =
        static_cast<Streaming*>(MemoryContextAlloc(function->multi_call_memory_ctx, sizeof(Streaming)));
    *streaming = {nullptr, function->multi_call_memory_ctx, {forget, streaming, nullptr}};
    function->user_fctx = streaming;
    MemoryContextRegisterResetCallback(streaming->memory, &streaming->on_reset);
    RegisterExprContextCallback(expression_context(fcinfo), shut_down, PointerGetDatum(streaming));
    return *streaming;
}

Datum Streaming::give(FunctionCallInfo fcinfo, const std::optional<NullableDatum>& row) {
    FuncCallContext* function = SRF_PERCALL_SETUP();
    if (row && row->isnull)
        SRF_RETURN_NEXT_NULL(function);
    if (row)
        SRF_RETURN_NEXT(function, row->value);
    UnregisterExprContextCallback(expression_context(fcinfo), shut_down, PointerGetDatum(this));
    shut_down(PointerGetDatum(this));
    SRF_RETURN_DONE(function);
}

}  // namespace xq::pg
