// Functions for generated statements, where the server's own would differ from XQuery.
#include <string>

#include "xdm/decimal.h"

#include "pg/encoding.h"
#include "pg/guard.h"
#include "pg/type_writers.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery_text);
PG_FUNCTION_INFO_V1(xquery_divide);
}

using namespace xq::pg;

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
