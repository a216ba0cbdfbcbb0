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

