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
