-- What CREATE refuses in a mapping, and how it names the entry.
\i sql/include/setup.sql
\i sql/include/league.sql
\i sql/include/mediate.sql

CREATE FUNCTION refusal(source text, targets text, local text DEFAULT 'teams') RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    PERFORM mediate(local, '/g/t', '<targ>/teams/tuple</targ>', source, targets);
    RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN concat_ws(E'\n', SQLERRM, nullif(hint, ''));
END $$;

-- Paths
SELECT refusal('/g/t/n', '<targ>/teams/tuple/nam</targ>');
SELECT refusal('/g/t/n', '<targ type="1">/teams/tuple/name, /teams/tuple/@id</targ>');
SELECT refusal('/g/t/n', '<targ has="id nam">/teams/tuple</targ>');
SELECT refusal('/g/t/n', '<targ>/teams/tuple[1]/name</targ>');
SELECT refusal('/g/t/n', '<targ>teams/tuple/name</targ>');
SELECT refusal('/g/t/n', '<targ>/teams/tuple/p:name</targ>');
SELECT refusal('/g/t/n', '<targ>/Teams/tuple/name</targ>');
SELECT refusal('/g/t/n', '', 'tems');
SELECT refusal('/h/t', '');
SELECT refusal('/g//t', '');
SELECT refusal('/g/t', '');
SELECT refusal('/g/t/@xmlns', '');

-- Kinds and functions
SELECT refusal('/g/t/n', '<targ type="3">/teams/tuple/name</targ>');
SELECT refusal('/g/t/n', '<targ typ="1">/teams/tuple/name</targ>');
SELECT refusal('/g/t/n', '/teams/tuple/name');
SELECT refusal('/g/t/n', '<targ>/teams/tuple/name, /teams/tuple/id</targ>');
SELECT refusal('/g/t/n', '<targ type="1" operation="0,2">/teams/tuple/name, /teams/tuple/id</targ>');
SELECT refusal('/g/t/n', '<targ type="2" has="id">/teams/tuple</targ>');
SELECT refusal('/g/t/n', format('<targ operation="%s">/teams/tuple/name</targ>', operation))
FROM unnest(ARRAY['uper-case', 'cstr0', 'cstr3to2', 'div(0)', 'div', 'substring', 'div(1)∘', 'concat(x)']) operation;

-- The mapping as a whole
CREATE FUNCTION bad() RETURNS xml LANGUAGE ddxmi AS '<DDXMI>';
CREATE FUNCTION bad() RETURNS xml LANGUAGE ddxmi AS '<mapping/>';
CREATE FUNCTION bad() RETURNS xml LANGUAGE ddxmi AS '<DDXMI/>';
CREATE FUNCTION bad(int) RETURNS xml LANGUAGE ddxmi AS '<DDXMI/>';
SELECT xquery_mapping_view('<DDXMI><DDXMI.isequivalent><source>/g</source><target/></DDXMI.isequivalent>
    <documentspec><local>teams</local><local>players</local></documentspec></DDXMI>');
SELECT xquery_mapping_view('<DDXMI><DDXMI.isequivalent><source>/g/b</source><target/></DDXMI.isequivalent>
    <documentspec><global><![CDATA[<!ELEMENT g (a)><!ELEMENT a EMPTY>]]></global><local>teams</local></documentspec></DDXMI>');
SELECT mediate('teams', '/g/t', '<targ>/teams/tuple/name</targ>');
SELECT refusal('/g/t/n', '', 'g');

-- Queries
SELECT run('doc("g")/g/tt');
SELECT * FROM xquery_local_queries('doc("g")/g/tt');
SELECT * FROM xquery_local_queries('doc("g")', 'flat');
SELECT count(*) FROM xquery_local_queries('doc("teams")');
SELECT * FROM xquery_path_tree('tems');
SELECT * FROM xquery_xml_path_nodes('');
SELECT * FROM xquery_dtd_path_tree('<!ELEMENT a (b>');

-- A mapping reads with the caller's privileges, and tells a stranger no names.
CREATE ROLE regress_mediator;
SET ROLE regress_mediator;
SELECT run('doc("g")');
SELECT * FROM xquery_path_tree('teams');
SELECT xquery_mapping_view('<DDXMI><DDXMI.isequivalent><source>/g</source><target><targ>/teams/tuple/x</targ></target>
    </DDXMI.isequivalent><documentspec><local>teams</local></documentspec></DDXMI>');
RESET ROLE;
REVOKE EXECUTE ON FUNCTION g FROM PUBLIC;
GRANT SELECT ON teams TO regress_mediator;
SET ROLE regress_mediator;
SELECT * FROM xquery_local_queries('doc("g")');
RESET ROLE;
DROP OWNED BY regress_mediator;
DROP ROLE regress_mediator;
