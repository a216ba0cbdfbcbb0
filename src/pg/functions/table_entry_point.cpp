// xquery_table. It stands only in FROM, where the executor collects all rows first, so it stores them itself.
#include <vector>

#include "pg/functions/results.h"
#include "pg/runtime/guard.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery_table);
PG_FUNCTION_INFO_V1(xquery_table_pure);
}

namespace xq::pg {
namespace {

// A lateral call comes again for each row of a table, with the same columns.
const Target& kept_target(FunctionCallInfo fcinfo) {
    FmgrInfo& function = *fcinfo->flinfo;
    if (!function.fn_extra) {
        const InMemoryContext lasting(function.fn_mcxt);
        auto* on_reset = static_cast<MemoryContextCallback*>(
            call_server([] { return palloc(sizeof(MemoryContextCallback)); }));
        function.fn_extra = new Target(expected_row(fcinfo));
        *on_reset = {[](void* target) { delete static_cast<Target*>(target); }, function.fn_extra, nullptr};
        MemoryContextRegisterResetCallback(function.fn_mcxt, on_reset);
    }
    return *static_cast<const Target*>(function.fn_extra);
}

Datum store_rows(FunctionCallInfo fcinfo, bool is_pure) {
    return called_by_server([&] {
        const Target& target = kept_target(fcinfo);
        call_server([&] { InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC); });
        const auto& result = *reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
        QueryCall call(fcinfo, {ResultUse::content, is_pure});
        call.run([&](xq::Query& query) {
            const auto count = static_cast<std::size_t>(result.setDesc->natts);
            std::vector<Datum> values(count);
            auto* nulls = static_cast<bool*>(call_server([&] { return palloc(count); }));
            while (const std::optional<Item> item = query.next_item()) {
                const ScratchMemory scratch;
                target.fill_row(*item, query.characters(), values.data(), nulls);
                call_server(
                    [&] { tuplestore_putvalues(result.setResult, result.setDesc, values.data(), nulls); });
            }
        });
        call.finish();
        return Datum{0};
    });
}

}  // namespace
}  // namespace xq::pg

Datum xquery_table(PG_FUNCTION_ARGS) {
    return xq::pg::store_rows(fcinfo, false);
}

Datum xquery_table_pure(PG_FUNCTION_ARGS) {
    return xq::pg::store_rows(fcinfo, true);
}
