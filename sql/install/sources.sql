CREATE FUNCTION xquery_wrapper_handler() RETURNS fdw_handler AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
CREATE FUNCTION xquery_wrapper_validator(text[], oid) RETURNS void AS 'MODULE_PATHNAME' LANGUAGE c STRICT;

CREATE FOREIGN DATA WRAPPER xquery_wrapper HANDLER xquery_wrapper_handler VALIDATOR xquery_wrapper_validator;
COMMENT ON FOREIGN DATA WRAPPER xquery_wrapper IS 'web services and programs as tables of XML records';

CREATE FUNCTION xquery_parse_pdb(text)
RETURNS xml AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xquery_parse_pdb IS 'the header of a PDB or mmCIF file, as an entry element';

