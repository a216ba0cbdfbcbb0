\echo Use "CREATE EXTENSION xquery_wrapper" to load this file. \quit

-- STABLE, so that a query's statements see the snapshot of the statement that calls it.
-- Not parallel safe, since a query may read any view, and with it call any function.

CREATE FUNCTION xquery_support(internal) RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION xquery_support IS 'for the planner: calls the pure function where a query allows it';

CREATE FUNCTION xquery(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS xml AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery IS 'the result of a query, serialized';

CREATE FUNCTION xquery_rows(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS SETOF xml AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_rows IS 'a row for each item of the result, streamed';

CREATE FUNCTION xquery_export(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS SETOF text AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_export IS 'the serialized result in pieces, to be joined by newlines';

CREATE FUNCTION xquery_value(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS text AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT COST 100 SUPPORT xquery_support;
COMMENT ON FUNCTION xquery_value IS 'the string value of the result''s one item';

CREATE FUNCTION xquery_exists(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS boolean AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT COST 100 SUPPORT xquery_support;
COMMENT ON FUNCTION xquery_exists IS 'whether the result has any item';

-- These three refuse a query that reads more than its arguments.

-- Only stable, like the input functions of its columns.
CREATE FUNCTION xquery_table_pure(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS SETOF record AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 100 ROWS 10;
COMMENT ON FUNCTION xquery_table_pure IS 'xquery_table, for a query that reads only its arguments';

CREATE FUNCTION xquery_value_pure(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS text AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION xquery_value_pure IS 'xquery_value, for a query that reads only its arguments';

CREATE FUNCTION xquery_exists_pure(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS boolean AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION xquery_exists_pure IS 'xquery_exists, for a query that reads only its arguments';

CREATE FUNCTION xquery_table(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS SETOF record AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT SUPPORT xquery_support;
COMMENT ON FUNCTION xquery_table IS 'a row for each item, with columns from its children, attributes or keys';

CREATE FUNCTION xquery_sql(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS TABLE (node int, parent int, sql text) AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_sql IS 'the statements generated for a query';

CREATE FUNCTION xquery_explain(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}',
    run boolean DEFAULT false)
RETURNS SETOF text AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_explain IS 'how a query runs';

CREATE FUNCTION xquery_key(VARIADIC "any")
RETURNS boolean AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION xquery_key IS 'as a check constraint: declares the key of a table with foreign rows';

CREATE FUNCTION xquery_text(anynonarray)
RETURNS text AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_text IS 'for generated statements: the text of a value in a base view';

CREATE FUNCTION xquery_divide(numeric, numeric)
RETURNS numeric AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_divide IS 'for generated statements: division to the precision of XQuery';

CREATE FUNCTION xquery_number(text)
RETURNS float8 AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_number IS 'for generated statements and their indexes: text as a double, or NaN';

CREATE FUNCTION xquery_node_start(node_id bigint, layout text, path_id int)
RETURNS bigint AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION xquery_node_start IS 'for generated statements: the position of an inlined node';

CREATE FUNCTION xquery_node_end(node_id bigint, layout text, path_id int)
RETURNS bigint AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION xquery_node_end IS 'for generated statements: the position of its last descendant';

CREATE FUNCTION xquery_call_handler() RETURNS language_handler AS 'MODULE_PATHNAME' LANGUAGE c;
CREATE FUNCTION xquery_validator(oid) RETURNS void AS 'MODULE_PATHNAME' LANGUAGE c STRICT;

-- Trusted, since a query reaches nothing but what its user may read with SQL.
CREATE TRUSTED LANGUAGE xquery HANDLER xquery_call_handler VALIDATOR xquery_validator;
COMMENT ON LANGUAGE xquery IS 'XML views, functions and library modules in XQuery';

