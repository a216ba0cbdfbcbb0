-- Reading a table under row security runs its owner's code, which a mere listing must not do unasked.
CREATE FUNCTION xquery_stored_documents() RETURNS TABLE (collection text, uri text)
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    name name;
BEGIN
    FOR name IN
        SELECT n.nspname
        FROM pg_class c
        JOIN pg_namespace n ON n.oid = c.relnamespace
        JOIN pg_attribute a ON a.attrelid = c.oid AND a.attname = 'uri' AND a.atttypid = 'text'::regtype
        JOIN pg_roles owner ON owner.oid = c.relowner
        WHERE c.relname = 'xml_documents' AND c.relkind = 'r'
          AND EXISTS (SELECT FROM pg_class p WHERE p.relnamespace = n.oid AND p.relname = 'xml_paths')
          AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')
          AND (owner.rolsuper OR NOT row_security_active(c.oid))
    LOOP
        RETURN QUERY EXECUTE format('SELECT $1, uri FROM ONLY %I.xml_documents', name) USING name::text;
    END LOOP;
END $$;
COMMENT ON FUNCTION xquery_stored_documents IS 'the documents of the collections that the caller may read';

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
SELECT p.proname::text, n.nspname::text,
       CASE l.lanname WHEN 'ddxmi' THEN 'mediated document' ELSE 'XML view' END
FROM pg_catalog.pg_proc p
JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace
JOIN pg_catalog.pg_language l ON l.oid = p.prolang
WHERE l.lanname IN ('xquery', 'ddxmi')
  AND p.pronargs = 0
  AND NOT p.proretset
  AND p.prorettype = 'pg_catalog.xml'::pg_catalog.regtype
  AND NOT pg_catalog.pg_is_other_temp_schema(n.oid)
  AND pg_catalog.has_schema_privilege(n.oid, 'USAGE')
  AND pg_catalog.has_function_privilege(p.oid, 'EXECUTE')
UNION ALL
SELECT uri, collection, 'stored document' FROM xquery_stored_documents();
COMMENT ON VIEW xquery_documents IS 'the documents that the caller may read, apart from the system catalogs';
GRANT SELECT ON xquery_documents TO PUBLIC;

CREATE FUNCTION xquery_schema(name text)
RETURNS xml AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_schema IS 'an XML Schema against which a document is valid';
