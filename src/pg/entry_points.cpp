// The SQL functions that run a query.
#include <array>

#include "pg/call.h"
#include "pg/encoding.h"
#include "pg/guard.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery);
PG_FUNCTION_INFO_V1(xquery_rows);
PG_FUNCTION_INFO_V1(xquery_value);
PG_FUNCTION_INFO_V1(xquery_exists);
PG_FUNCTION_INFO_V1(xquery_sql);
PG_FUNCTION_INFO_V1(xquery_explain);
}

namespace xq::pg {
namespace {

template <class Action>
Datum run_to_end(FunctionCallInfo fcinfo, const Action& action) {
    return called_by_server([&] {
        QueryCall call(fcinfo);
        const Datum result = call.run(action);
        call.finish();
        return result;
    });
}

template <std::size_t count>
void put_row(FunctionCallInfo fcinfo, std::array<Datum, count> values, std::array<bool, count> nulls = {}) {
    const auto* result = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
    call_server(
        [&] { tuplestore_putvalues(result->setResult, result->setDesc, values.data(), nulls.data()); });
}

// A call that lives from one row to the next. The executor may stop asking for rows, and then shuts it down;
// or the transaction may abort, and then only its memory context says so.
struct Streaming {
    static Streaming& start(FunctionCallInfo fcinfo);
    static void shut_down(Datum self);
    static void forget(void* self);

    QueryCall* call;
    MemoryContextCallback on_reset;
};

ExprContext* expression_context(FunctionCallInfo fcinfo) {
    return reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo)->econtext;
}

Streaming& Streaming::start(FunctionCallInfo fcinfo) {
    FuncCallContext* function = SRF_FIRSTCALL_INIT();
    auto* streaming =
        static_cast<Streaming*>(MemoryContextAllocZero(function->multi_call_memory_ctx, sizeof(Streaming)));
    function->user_fctx = streaming;
    streaming->on_reset = {forget, streaming, nullptr};
    MemoryContextRegisterResetCallback(function->multi_call_memory_ctx, &streaming->on_reset);

    MemoryContext outer = MemoryContextSwitchTo(function->multi_call_memory_ctx);
    called_by_server([&] { return PointerGetDatum(streaming->call = new QueryCall(fcinfo)); });
    MemoryContextSwitchTo(outer);
    RegisterExprContextCallback(expression_context(fcinfo), shut_down, PointerGetDatum(streaming));
    return *streaming;
}

void Streaming::shut_down(Datum self) {
    called_by_server([&] {
        reinterpret_cast<Streaming*>(DatumGetPointer(self))->call->finish();
        return Datum{0};
    });
}

void Streaming::forget(void* self) {
    delete static_cast<Streaming*>(self)->call;
}

}  // namespace
}  // namespace xq::pg

using namespace xq::pg;

Datum xquery(PG_FUNCTION_ARGS) {
    return run_to_end(fcinfo, [](xq::Query& query) { return text_datum(query.serialize()); });
}

Datum xquery_rows(PG_FUNCTION_ARGS) {
    Streaming& streaming = SRF_IS_FIRSTCALL() ? Streaming::start(fcinfo)
                                              : *static_cast<Streaming*>(SRF_PERCALL_SETUP()->user_fctx);
    const Datum row = called_by_server([&] {
        return streaming.call->run([](xq::Query& query) {
            const std::optional<std::string_view> item = query.next_row();
            return item ? text_datum(*item) : Datum{0};
        });
    });
    FuncCallContext* function = SRF_PERCALL_SETUP();
    if (row)
        SRF_RETURN_NEXT(function, row);
    UnregisterExprContextCallback(expression_context(fcinfo), Streaming::shut_down,
                                  PointerGetDatum(&streaming));
    Streaming::shut_down(PointerGetDatum(&streaming));
    SRF_RETURN_DONE(function);
}

Datum xquery_value(PG_FUNCTION_ARGS) {
    return run_to_end(fcinfo, [&](xq::Query& query) {
        const std::optional<std::string> value = query.value();
        fcinfo->isnull = !value;
        return value ? text_datum(*value) : Datum{0};
    });
}

Datum xquery_exists(PG_FUNCTION_ARGS) {
    return run_to_end(fcinfo, [](xq::Query& query) { return BoolGetDatum(query.exists()); });
}

Datum xquery_sql(PG_FUNCTION_ARGS) {
    InitMaterializedSRF(fcinfo, 0);
    return run_to_end(fcinfo, [&](xq::Query& query) {
        for (const auto& [node, parent, sql] : query.statements())
            put_row<3>(fcinfo, {Int32GetDatum(node), Int32GetDatum(parent.value_or(0)), text_datum(sql)},
                       {false, !parent, false});
        return Datum{0};
    });
}

Datum xquery_explain(PG_FUNCTION_ARGS) {
    InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
    return run_to_end(fcinfo, [&](xq::Query& query) {
        for (const std::string& line : query.explain(PG_GETARG_BOOL(3)))
            put_row<1>(fcinfo, {text_datum(line)});
        return Datum{0};
    });
}
