-- XML views read as their caller, or as their owner if they are SECURITY DEFINER.
\i sql/include/setup.sql
\i sql/include/league.sql

CREATE ROLE regress_xquery_fan;
CREATE FUNCTION open() RETURNS xml LANGUAGE xquery STABLE AS '<open>{ doc("teams")/teams/tuple/name }</open>';
CREATE FUNCTION roster() RETURNS xml LANGUAGE xquery STABLE SECURITY DEFINER AS $$
    <roster>{ for $p in doc("players")/players/tuple[team = 2] return <p>{ $p/name, $p/score }</p> }</roster> $$;
CREATE FUNCTION layered() RETURNS xml LANGUAGE xquery STABLE SECURITY DEFINER AS $$
    <layered by="{ sql:query('SELECT current_user = session_user') }">{ count(doc("open")/open/name) }</layered> $$;
CREATE FUNCTION failing() RETURNS xml LANGUAGE xquery SECURITY DEFINER AS '<a>{ error() }</a>';
CREATE FUNCTION ids() RETURNS SETOF int LANGUAGE xquery STABLE SECURITY DEFINER AS 'doc("teams")/teams/tuple/id';
CREATE FUNCTION tools() RETURNS void LANGUAGE xquery SECURITY DEFINER AS $$
    module namespace t = "urn:tools"; declare function t:teams() { count(doc("teams")/*/*) }; $$;

SET ROLE regress_xquery_fan;
SELECT run('doc("open")');
SELECT run('doc("roster")'), run('doc("layered")');
SELECT ids(), current_user LIMIT 2;
-- A library module runs as its importer, whatever it says.
SELECT run('import module namespace t = "urn:tools" at "tools"; t:teams()');

-- The owner's rights end with the view, also after an error.
SELECT run('doc("roster"), doc("players")');
SELECT run('try { doc("failing") } catch * { sql:query("SELECT current_user") }');
SELECT run('doc("roster")/roster/p[1]/sql:query("SELECT current_user")');

-- Conditions and errors meet only the rows that the view gives: dee has 30 and eve 20.
SELECT run('count(doc("roster")/roster/p[1 div (score - 30) < 0])');
SELECT run('count(doc("roster")/roster/p[if (name = "eve") then error() else true()])');
SELECT run('doc("roster")/roster/p[xs:integer(name) = 1]');
SELECT run('doc("roster")/roster/p[1]/name/ancestor::* ! name()');
-- Nor do hints and plans tell of its tables or their other columns.
SELECT xquery('doc("roster")/roster/p/pay');
SELECT xquery('doc("roster")//pya');
SELECT count(*) FROM xquery_sql('doc("roster")/roster/p[score > 5]');
SELECT count(*) FROM xquery_explain('doc("roster")/roster/p[score > 5]', run => true) line WHERE line ~ 'players|pay';
RESET ROLE;

-- EXECUTE decides who reads a view or imports a module.
REVOKE EXECUTE ON FUNCTION roster, tools FROM PUBLIC;
SET ROLE regress_xquery_fan;
SELECT run('doc("roster")');
SELECT run('doc(lower-case("ROSTER"))');
SELECT run('import module namespace t = "urn:tools" at "tools"; 1');
SELECT xquery('doc("rooster")');
SELECT name FROM xquery_documents WHERE schema = 'test' ORDER BY name;
SELECT xquery_validator('roster'::regproc);
RESET ROLE;
GRANT EXECUTE ON FUNCTION roster TO regress_xquery_fan;
GRANT CREATE ON SCHEMA test TO regress_xquery_fan;
SET ROLE regress_xquery_fan;

-- The language is trusted, and gives nobody more than they had.
CREATE FUNCTION mine() RETURNS xml LANGUAGE xquery SECURITY DEFINER AS '<mine>{ doc("roster")//name }</mine>';
CREATE FUNCTION grab() RETURNS xml LANGUAGE xquery SECURITY DEFINER AS 'doc("teams")';
SELECT run('doc("mine")');
RESET ROLE;
SELECT run('doc("grab")');
ALTER FUNCTION grab OWNER TO CURRENT_USER;
SELECT run('count(doc("grab")/*/*)');

DROP OWNED BY regress_xquery_fan;
DROP ROLE regress_xquery_fan;
