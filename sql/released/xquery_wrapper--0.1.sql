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

CREATE FUNCTION xquery_create_collection(
    name text,
    schema text DEFAULT NULL,
    root text DEFAULT NULL,
    resources jsonb DEFAULT '{}')
RETURNS void AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION xquery_create_collection IS 'makes a schema of tables for XML documents';

-- An untyped literal is taken for text.

CREATE FUNCTION xquery_store(collection text, uri text, document text)
RETURNS void AS 'MODULE_PATHNAME', 'xquery_store_text' LANGUAGE c;
COMMENT ON FUNCTION xquery_store(text, text, text) IS 'stores a document in a collection';

CREATE FUNCTION xquery_store(collection text, uri text, document xml)
RETURNS void AS 'MODULE_PATHNAME', 'xquery_store_text' LANGUAGE c;
COMMENT ON FUNCTION xquery_store(text, text, xml) IS 'stores a document in a collection';

CREATE FUNCTION xquery_store(collection text, uri text, document bytea)
RETURNS void AS 'MODULE_PATHNAME', 'xquery_store_bytes' LANGUAGE c;
COMMENT ON FUNCTION xquery_store(text, text, bytea) IS 'stores a file in a collection';

CREATE FUNCTION xquery_store(collection text, uri text, document oid)
RETURNS void AS 'MODULE_PATHNAME', 'xquery_store_large_object' LANGUAGE c;
COMMENT ON FUNCTION xquery_store(text, text, oid) IS 'stores a large object in a collection';

CREATE FUNCTION xquery_remove(collection text, uri text)
RETURNS boolean AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION xquery_remove IS 'removes a document from a collection, and tells whether it was there';

CREATE FUNCTION xquery_paths(collection text)
RETURNS TABLE (path_id integer, path_exp text, table_name text, column_name text, parent_code integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_paths IS 'the table and column that hold each path of a collection';

CREATE FUNCTION xquery_wrapper_handler() RETURNS fdw_handler AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
CREATE FUNCTION xquery_wrapper_validator(text[], oid) RETURNS void AS 'MODULE_PATHNAME' LANGUAGE c STRICT;

CREATE FOREIGN DATA WRAPPER xquery_wrapper HANDLER xquery_wrapper_handler VALIDATOR xquery_wrapper_validator;
COMMENT ON FOREIGN DATA WRAPPER xquery_wrapper IS 'web services and programs as tables of XML records';

CREATE FUNCTION xquery_parse_pdb(text)
RETURNS xml AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_parse_pdb IS 'the header of a PDB or mmCIF file, as an entry element';

-- Trusted for the same reason as xquery: a mapping is compiled to an XML view.
CREATE TRUSTED LANGUAGE ddxmi HANDLER xquery_call_handler VALIDATOR xquery_validator;
COMMENT ON LANGUAGE ddxmi IS 'mediated documents, defined by mappings from local documents';

CREATE FUNCTION xquery_local_queries(query text, shape text DEFAULT 'global')
RETURNS TABLE (source text, query text) AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_local_queries IS 'a query for each local document that can contribute';

CREATE FUNCTION xquery_mapping_view(mapping text)
RETURNS text AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_mapping_view IS 'checks a mapping, and gives the query that it stands for';

CREATE FUNCTION xquery_convert(operation text, VARIADIC "values" text[])
RETURNS text AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_convert IS 'what the operation of a mapping makes of a value';

CREATE FUNCTION xquery_path_tree(name text)
RETURNS TABLE (index text, path text) AS 'MODULE_PATHNAME', 'xquery_path_nodes' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_path_tree IS 'the numbered paths of a document, one for each shape of a node';

CREATE FUNCTION xquery_dtd_path_tree(dtd text)
RETURNS TABLE (index text, path text) AS 'MODULE_PATHNAME', 'xquery_dtd_path_nodes' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_dtd_path_tree IS 'the numbered paths that a DTD allows';

CREATE FUNCTION xquery_path_nodes(name text, by_shape boolean DEFAULT true)
RETURNS TABLE (index text, path text, label text, has text, shapes int, occurrences bigint, sample text,
               is_cut boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_path_nodes IS 'the path tree of a document, with shapes, counts and samples';

CREATE FUNCTION xquery_xml_path_nodes(document text, by_shape boolean DEFAULT true)
RETURNS TABLE (index text, path text, label text, has text, shapes int, occurrences bigint, sample text,
               is_cut boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_xml_path_nodes IS 'as xquery_path_nodes, for the text of an XML document';

CREATE FUNCTION xquery_dtd_path_nodes(dtd text, root text DEFAULT '')
RETURNS TABLE (index text, path text, label text, has text, shapes int, occurrences bigint, sample text,
               is_cut boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION xquery_dtd_path_nodes IS 'as xquery_path_nodes, for a DTD or an XML Schema';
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
