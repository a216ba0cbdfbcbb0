\echo Use "CREATE EXTENSION xquery_wrapper" to load this file. \quit

-- STABLE, so that a query's statements see the snapshot of the statement that calls it.
-- Not parallel safe, since a query may read any view, and with it call any function.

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
RETURNS text AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_value IS 'the string value of the result''s one item';

CREATE FUNCTION xquery_exists(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS boolean AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_exists IS 'whether the result has any item';

CREATE FUNCTION xquery_table(
    query text,
    context xml DEFAULT '<no-context xmlns="urn:xquery_wrapper"/>',
    vars jsonb DEFAULT '{}')
RETURNS SETOF record AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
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

CREATE FUNCTION xquery_text(anynonarray)
RETURNS text AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_text IS 'for generated statements: the text of a value in a base view';

CREATE FUNCTION xquery_divide(numeric, numeric)
RETURNS numeric AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_divide IS 'for generated statements: division to the precision of XQuery';

CREATE FUNCTION xquery_call_handler() RETURNS language_handler AS 'MODULE_PATHNAME' LANGUAGE c;
CREATE FUNCTION xquery_validator(oid) RETURNS void AS 'MODULE_PATHNAME' LANGUAGE c STRICT;

-- Trusted, since a query reaches nothing but what its user may read with SQL.
CREATE TRUSTED LANGUAGE xquery HANDLER xquery_call_handler VALIDATOR xquery_validator;
COMMENT ON LANGUAGE xquery IS 'XML views, functions and library modules in XQuery';

CREATE VIEW xquery_documents AS
SELECT c.relname::text AS name,
       n.nspname::text AS schema,
       CASE c.relkind
           WHEN 'r' THEN 'table'
           WHEN 'p' THEN 'partitioned table'
           WHEN 'v' THEN 'view'
           WHEN 'm' THEN 'materialized view'
           WHEN 'f' THEN 'foreign table'
       END AS kind
FROM pg_catalog.pg_class c
JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f')
  AND n.nspname NOT IN ('pg_catalog', 'information_schema')
  AND NOT pg_catalog.pg_is_other_temp_schema(n.oid)
  AND pg_catalog.has_schema_privilege(n.oid, 'USAGE')
  AND pg_catalog.has_any_column_privilege(c.oid, 'SELECT')
UNION ALL
SELECT p.proname::text, n.nspname::text, 'XML view'
FROM pg_catalog.pg_proc p
JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace
JOIN pg_catalog.pg_language l ON l.oid = p.prolang
WHERE l.lanname = 'xquery'
  AND p.pronargs = 0
  AND NOT p.proretset
  AND p.prorettype = 'pg_catalog.xml'::pg_catalog.regtype
  AND NOT pg_catalog.pg_is_other_temp_schema(n.oid)
  AND pg_catalog.has_schema_privilege(n.oid, 'USAGE')
  AND pg_catalog.has_function_privilege(p.oid, 'EXECUTE');
COMMENT ON VIEW xquery_documents IS 'the documents that the caller may read, apart from the system catalogs';
GRANT SELECT ON xquery_documents TO PUBLIC;

CREATE FUNCTION xquery_schema(name text)
RETURNS xml AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_schema IS 'an XML Schema against which a document is valid';
