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
