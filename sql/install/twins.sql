
-- Where XQuery raises an error, these three give NULL or false, and tell the query that runs the statement.
CREATE FUNCTION xquery_evaluate(type anyelement, formula text, VARIADIC arguments "any")
RETURNS anyelement AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 40;
COMMENT ON FUNCTION xquery_evaluate IS 'for generated statements: an XQuery function of values';

CREATE FUNCTION xquery_double(text)
RETURNS float8 AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_double IS 'for generated statements: text cast to a double';

CREATE FUNCTION xquery_require(boolean)
RETURNS boolean AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_require IS 'for generated statements: a test whose failure is an error in XQuery';

CREATE FUNCTION xquery_bigint(numeric)
RETURNS bigint AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_bigint IS 'for generated statements: the equal bigint, or NULL';

CREATE FUNCTION xquery_day_start(text)
RETURNS timestamp AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_day_start IS 'for generated statements: when an xs:date starts in UTC, or NULL';

CREATE FUNCTION xquery_add(float8, float8)
RETURNS float8 AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_add IS 'for generated statements: the sum by IEEE 754';

CREATE FUNCTION xquery_subtract(float8, float8)
RETURNS float8 AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_subtract IS 'for generated statements: the difference by IEEE 754';

CREATE FUNCTION xquery_multiply(float8, float8)
RETURNS float8 AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_multiply IS 'for generated statements: the product by IEEE 754';

CREATE FUNCTION xquery_quotient(float8, float8)
RETURNS float8 AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_quotient IS 'for generated statements: the quotient by IEEE 754';

CREATE FUNCTION xquery_lesser(float8, float8)
RETURNS float8 AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_lesser IS 'for generated statements: the lesser of two, with -0 before 0, or NaN';

CREATE FUNCTION xquery_greater(float8, float8)
RETURNS float8 AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_greater IS 'for generated statements: the greater of two, with 0 after -0, or NaN';

CREATE AGGREGATE xquery_sum(float8)
(sfunc = xquery_add, combinefunc = xquery_add, stype = float8, parallel = safe);
COMMENT ON AGGREGATE xquery_sum(float8) IS 'for generated statements: fn:sum of doubles';

CREATE AGGREGATE xquery_min(float8)
(sfunc = xquery_lesser, combinefunc = xquery_lesser, stype = float8, parallel = safe);
COMMENT ON AGGREGATE xquery_min(float8) IS 'for generated statements: fn:min of doubles';

CREATE AGGREGATE xquery_max(float8)
(sfunc = xquery_greater, combinefunc = xquery_greater, stype = float8, parallel = safe);
COMMENT ON AGGREGATE xquery_max(float8) IS 'for generated statements: fn:max of doubles';
