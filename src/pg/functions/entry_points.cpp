// The SQL functions that run a query.
#include <array>

#include "pg/runtime/call.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/streaming.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery);
PG_FUNCTION_INFO_V1(xquery_rows);
PG_FUNCTION_INFO_V1(xquery_export);
PG_FUNCTION_INFO_V1(xquery_value);
PG_FUNCTION_INFO_V1(xquery_value_pure);
PG_FUNCTION_INFO_V1(xquery_exists);
PG_FUNCTION_INFO_V1(xquery_exists_pure);
PG_FUNCTION_INFO_V1(xquery_sql);
PG_FUNCTION_INFO_V1(xquery_explain);
}

namespace xq::pg {
namespace {

template <class Action>
Datum run_to_end(FunctionCallInfo fcinfo, const Action& action,
                 QueryCall::Options options = {ResultUse::content, false}) {
    return called_by_server([&] {
        QueryCall call(fcinfo, options);
        const Datum result = call.run(action);
        call.finish();
        return result;
    });
}

Datum only_value(FunctionCallInfo fcinfo, bool is_pure) {
    const auto action = [&](xq::Query& query) {
        const std::optional<Item> item = query.only_item();
        fcinfo->isnull = !item;
        std::string text;
        if (item)
            append_escaped(text, string_value(*item), Escape::none, query.characters());
        return text_datum(text);
    };
    return run_to_end(fcinfo, action, {ResultUse::content, is_pure});
}

Datum has_item(FunctionCallInfo fcinfo, bool is_pure) {
    const auto action = [](xq::Query& query) { return BoolGetDatum(query.next_item().has_value()); };
    return run_to_end(fcinfo, action, {ResultUse::existence, is_pure});
}

template <std::size_t count>
void put_row(FunctionCallInfo fcinfo, std::array<Datum, count> values, std::array<bool, count> nulls = {}) {
    const auto* result = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
    call_server(
        [&] { tuplestore_putvalues(result->setResult, result->setDesc, values.data(), nulls.data()); });
}

Datum stream_text(FunctionCallInfo fcinfo, std::optional<std::string_view> (xq::Query::*next)()) {
    return next_of_set(
        fcinfo, [&] { return std::make_unique<QueryCall>(fcinfo); },
        [&](QueryCall& call) {
            const bool is_xml = next == &xq::Query::next_row || call.output().method <= OutputMethod::xhtml;
            return call.run([&](xq::Query& query) -> std::optional<NullableDatum> {
                const std::optional<std::string_view> text = (query.*next)();
                if (!text)
                    return std::nullopt;
                return NullableDatum{is_xml ? xml_datum(*text) : text_datum(*text), false};
            });
        });
}

}  // namespace
}  // namespace xq::pg

using namespace xq::pg;

Datum xquery(PG_FUNCTION_ARGS) {
    return run_to_end(fcinfo, [](xq::Query& query) { return xml_datum(query.serialize()); });
}

Datum xquery_rows(PG_FUNCTION_ARGS) {
    return stream_text(fcinfo, &xq::Query::next_row);
}

Datum xquery_export(PG_FUNCTION_ARGS) {
    return stream_text(fcinfo, &xq::Query::next_piece);
}

Datum xquery_value(PG_FUNCTION_ARGS) {
    return only_value(fcinfo, false);
}

Datum xquery_value_pure(PG_FUNCTION_ARGS) {
    return only_value(fcinfo, true);
}

Datum xquery_exists(PG_FUNCTION_ARGS) {
    return has_item(fcinfo, false);
}

Datum xquery_exists_pure(PG_FUNCTION_ARGS) {
    return has_item(fcinfo, true);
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
