// Functions for generated statements, where the server has none or its own would differ from XQuery.
#include <algorithm>
#include <cmath>
#include <string>

#include "catalog/layout.h"
#include "xdm/atomic/cast.h"
#include "xdm/atomic/decimal.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/failures.h"
#include "pg/runtime/guard.h"
#include "pg/types/type_writers.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery_text);
PG_FUNCTION_INFO_V1(xquery_divide);
PG_FUNCTION_INFO_V1(xquery_number);
PG_FUNCTION_INFO_V1(xquery_double);
PG_FUNCTION_INFO_V1(xquery_bigint);
PG_FUNCTION_INFO_V1(xquery_day_start);
PG_FUNCTION_INFO_V1(xquery_require);
PG_FUNCTION_INFO_V1(xquery_node_start);
PG_FUNCTION_INFO_V1(xquery_node_end);
}

using namespace xq::pg;

namespace {

Datum node_position(FunctionCallInfo fcinfo, xq::NodeEdge edge) {
    return called_by_server([&] {
        const std::string_view layout = varlena_bytes(PG_GETARG_DATUM(1));
        const int path = PG_GETARG_INT32(2);
        const std::int64_t offset = needs_conversion(layout) ? xq::find_in_layout(to_utf8(layout), path, edge)
                                                             : xq::find_in_layout(layout, path, edge);
        std::int64_t position = 0;
        fcinfo->isnull = offset < 0 || __builtin_add_overflow(PG_GETARG_INT64(0), offset, &position);
        return Int64GetDatum(position);
    });
}

}  // namespace

Datum xquery_text(PG_FUNCTION_ARGS) {
    const Oid type = getBaseType(get_fn_expr_argtype(fcinfo->flinfo, 0));
    return called_by_server([&] {
        std::string buffer;
        return text_datum(writer_for(type)(PG_GETARG_DATUM(0), type, buffer));
    });
}

Datum xquery_divide(PG_FUNCTION_ARGS) {
    return called_by_server([&] {
        const auto decimal_argument = [&](int index) {
            std::string buffer;
            return xq::Decimal::parse(writer_for(NUMERICOID)(PG_GETARG_DATUM(index), NUMERICOID, buffer));
        };
        const std::optional<xq::Decimal> dividend = decimal_argument(0);
        const std::optional<xq::Decimal> divisor = decimal_argument(1);
        // On NaN and the infinities the two agree.
        if (!dividend || !divisor)
            return call_server(
                [&] { return DirectFunctionCall2(numeric_div, PG_GETARG_DATUM(0), PG_GETARG_DATUM(1)); });
        const std::string quotient = (*dividend / *divisor).to_string();
        return call_server([&] {
            return DirectFunctionCall3(numeric_in, CStringGetDatum(quotient.c_str()),
                                       ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1));
        });
    });
}

Datum xquery_number(PG_FUNCTION_ARGS) {
    return called_by_server([&] {
        const std::optional<xq::Atomic> number =
            xq::try_cast_text(varlena_bytes(PG_GETARG_DATUM(0)), xq::AtomicType::float64);
        return Float8GetDatum(number ? number->as_double() : NAN);
    });
}

Datum xquery_double(PG_FUNCTION_ARGS) {
    return called_by_server([&] {
        const std::optional<xq::Atomic> number =
            xq::try_cast_text(varlena_bytes(PG_GETARG_DATUM(0)), xq::AtomicType::float64);
        if (!number)
            count_failure();
        fcinfo->isnull = !number;
        return Float8GetDatum(number ? number->as_double() : 0);
    });
}

Datum xquery_bigint(PG_FUNCTION_ARGS) {
    return called_by_server([&] {
        std::string buffer;
        const std::optional<xq::Decimal> number =
            xq::Decimal::parse(writer_for(NUMERICOID)(PG_GETARG_DATUM(0), NUMERICOID, buffer));
        const std::optional<std::int64_t> whole = number ? number->to_int64() : std::nullopt;
        fcinfo->isnull = !whole;
        return Int64GetDatum(whole.value_or(0));
    });
}

// A day beyond the range of timestamps gives its first or last instant, and still compares rightly with them.
Datum xquery_day_start(PG_FUNCTION_ARGS) {
    return called_by_server([&] {
        const std::optional<xq::Atomic> day =
            xq::try_cast_text(varlena_bytes(PG_GETARG_DATUM(0)), xq::AtomicType::date);
        fcinfo->isnull = !day;
        if (!day)
            return Datum{0};
        constexpr std::int64_t epoch = std::int64_t{POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE} * SECS_PER_DAY;
        const std::int64_t seconds = day->as_date_time().instant().seconds - epoch;
        return TimestampGetDatum(USECS_PER_SEC * std::clamp<std::int64_t>(seconds,
                                                                          MIN_TIMESTAMP / USECS_PER_SEC + 1,
                                                                          END_TIMESTAMP / USECS_PER_SEC - 1));
    });
}

Datum xquery_require(PG_FUNCTION_ARGS) {
    if (PG_GETARG_BOOL(0))
        PG_RETURN_BOOL(true);
    return called_by_server([] {
        count_failure();
        return BoolGetDatum(false);
    });
}

Datum xquery_node_start(PG_FUNCTION_ARGS) {
    return node_position(fcinfo, xq::NodeEdge::first);
}

Datum xquery_node_end(PG_FUNCTION_ARGS) {
    return node_position(fcinfo, xq::NodeEdge::last);
}
