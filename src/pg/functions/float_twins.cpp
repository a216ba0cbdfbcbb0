// IEEE arithmetic for generated statements. The server's own raises errors where that gives an infinity or 0.
#include <cmath>

#include "pg/compat.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery_add);
PG_FUNCTION_INFO_V1(xquery_subtract);
PG_FUNCTION_INFO_V1(xquery_multiply);
PG_FUNCTION_INFO_V1(xquery_quotient);
PG_FUNCTION_INFO_V1(xquery_lesser);
PG_FUNCTION_INFO_V1(xquery_greater);
}

namespace {

bool precedes(double one, double other) {
    return one < other || (one == other && std::signbit(one));
}

}  // namespace

Datum xquery_add(PG_FUNCTION_ARGS) {
    PG_RETURN_FLOAT8(PG_GETARG_FLOAT8(0) + PG_GETARG_FLOAT8(1));
}

Datum xquery_subtract(PG_FUNCTION_ARGS) {
    PG_RETURN_FLOAT8(PG_GETARG_FLOAT8(0) - PG_GETARG_FLOAT8(1));
}

Datum xquery_multiply(PG_FUNCTION_ARGS) {
    PG_RETURN_FLOAT8(PG_GETARG_FLOAT8(0) * PG_GETARG_FLOAT8(1));
}

Datum xquery_quotient(PG_FUNCTION_ARGS) {
    PG_RETURN_FLOAT8(PG_GETARG_FLOAT8(0) / PG_GETARG_FLOAT8(1));
}

Datum xquery_lesser(PG_FUNCTION_ARGS) {
    const double first = PG_GETARG_FLOAT8(0);
    return PG_GETARG_DATUM(std::isnan(first) || precedes(first, PG_GETARG_FLOAT8(1)) ? 0 : 1);
}

Datum xquery_greater(PG_FUNCTION_ARGS) {
    const double first = PG_GETARG_FLOAT8(0);
    return PG_GETARG_DATUM(std::isnan(first) || precedes(PG_GETARG_FLOAT8(1), first) ? 0 : 1);
}
