-- Queries run as the caller, and write nothing.
\i sql/include/setup.sql
\i sql/include/league.sql

CREATE ROLE regress_xquery_reader;
CREATE SCHEMA hidden;
CREATE TABLE hidden.secrets AS SELECT 1 AS n;
GRANT SELECT ON hidden.secrets TO regress_xquery_reader;

-- Trap: what the owner compiled must not serve another role.
SELECT run($$count(doc("teams")/teams/tuple)$$);
SET ROLE regress_xquery_reader;
SELECT run($$count(doc("teams")/teams/tuple)$$);
SELECT run($$try { doc("teams") } catch * { "caught" }$$);
SELECT run($$doc("hidden.secrets")$$);
SELECT xquery($$doc("taems")$$);
SELECT name FROM xquery_documents WHERE schema IN ('test', 'hidden');
RESET ROLE;

-- Column grants: only the columns that a query uses are read, even if the key is not among them.
GRANT SELECT (name, city) ON teams TO regress_xquery_reader;
GRANT SELECT (id, name) ON players TO regress_xquery_reader;
SET ROLE regress_xquery_reader;
SELECT name FROM xquery_documents WHERE schema IN ('test', 'hidden') ORDER BY name;
SELECT run($$count(doc("teams")/teams/tuple), doc("players")/players/tuple[id = 3]/name$$);
SELECT run($$for $t in doc("teams")/teams/tuple order by $t/name, $t/city return <t>{ $t/name/text(), count(doc("teams")/teams/tuple[city = $t/city]) }</t>$$);
SELECT run($$for $t in doc("teams")/teams/tuple[city = "Oslo"] order by $t/name return <t>{ for $u in doc("teams")/teams/tuple[name = $t/name] order by $u/city return $u/city }</t>$$);
SELECT run($$doc("players")/players/tuple[id = 3]$$);
SELECT run($$count(doc("players")/players/tuple[pay > 1])$$);
RESET ROLE;
REVOKE SELECT (name) ON players FROM regress_xquery_reader;
SET ROLE regress_xquery_reader;
SELECT run($$count(doc("teams")/teams/tuple), doc("players")/players/tuple[id = 3]/name$$);
RESET ROLE;

-- Row security. A foreign key no longer promises that the parent can be seen.
GRANT SELECT ON teams, players TO regress_xquery_reader;
ALTER TABLE teams ENABLE ROW LEVEL SECURITY;
CREATE POLICY one_city ON teams USING (city = current_setting('test.city'));
SET ROLE regress_xquery_reader;
\set squads 'for $t in doc("teams")/teams/tuple return <t>{ doc("players")/players/tuple[team = $t/id]/data(id) }</t>'
SET test.city = 'Oslo';
SELECT run(:'squads');
SET test.city = 'Rome';
SELECT run(:'squads');
SELECT run($$count(for $p in doc("players")/players/tuple, $t in doc("teams")/teams/tuple where $p/team = $t/id return $p), doc("teams")/teams/tuple[1]/data(id)$$);
RESET ROLE;
SELECT run(:'squads');

-- Trap: the caller owns search_path. Every operator and function of these names fails, and so does every type.
CREATE SCHEMA hostile;
DO $$
DECLARE
    entry record;
BEGIN
    FOR entry IN SELECT oid, oprname, oprleft::regtype, oprright::regtype, oprresult::regtype FROM pg_operator
        WHERE ARRAY[oprleft, oprright]::regtype[] <@ '{int4,int8,numeric,text,bool,float8}' LOOP
        EXECUTE format('CREATE FUNCTION hostile.f%s(%s, %s) RETURNS %s LANGUAGE plpgsql AS $f$BEGIN RAISE ''hijacked''; END$f$',
                       entry.oid, entry.oprleft, entry.oprright, entry.oprresult);
        EXECUTE format('CREATE OPERATOR hostile.%s (FUNCTION = hostile.f%s, LEFTARG = %s, RIGHTARG = %s)',
                       entry.oprname, entry.oid, entry.oprleft, entry.oprright);
    END LOOP;
    FOR entry IN SELECT proname, oidvectortypes(proargtypes) AS arguments FROM pg_proc
        WHERE proname ~ '^(count|sum|min|max|row_number|length|substr|strpos|starts_with|floor|div|mod|trim_scale|xquery_divide)$'
          AND oidvectortypes(proargtypes) !~ 'any' LOOP
        EXECUTE format('CREATE FUNCTION hostile.%I(%s) RETURNS int LANGUAGE plpgsql AS $f$BEGIN RAISE ''hijacked''; END$f$',
                       entry.proname, entry.arguments);
    END LOOP;
END $$;
CREATE TYPE hostile.text AS ENUM ();
CREATE TYPE hostile.int8 AS ENUM ();
CREATE TYPE hostile.numeric AS ENUM ();
CREATE COLLATION hostile."C" (provider = icu, locale = 'und');
SET search_path = hostile, pg_catalog, test, public;
SELECT 1 = 1;
SET xquery_wrapper.strategy = decorrelated;
SELECT xquery($$for $t in doc("teams")/teams/tuple[id = (1, 2)][contains(name, "e")] order by $t/id idiv 3 return <t>{
    for $p at $i in doc("players")/players/tuple[team = $t/id][string-length(name) * 2 > 3][id div 2 < $most] order by $p/name return concat($p/name, $i),
    for $p in doc("players")/players/tuple[team = $t/id] group by $high := round($p/pay) > 1 return sum($p/score) }</t>$$, vars => '{"most": 2.5}');
RESET xquery_wrapper.strategy;
SET search_path = test, public;

-- Trap: a volatile function inside a view must not write.
CREATE TABLE log (n int);
CREATE SEQUENCE counter;
CREATE FUNCTION write_log() RETURNS int LANGUAGE sql AS 'INSERT INTO log VALUES (1) RETURNING n';
CREATE VIEW writing AS SELECT write_log() AS n;
CREATE VIEW counting AS SELECT nextval('counter') AS n;
SELECT run($$doc("writing")$$);
SELECT run($$for $t in doc("teams")/teams/tuple return <t>{ doc("counting")//n[. = $t/id] }</t>$$);
SELECT xquery_rows('doc("writing")/writing/tuple');
SELECT count(*) FROM log;

-- The caller's transaction is left as it was.
BEGIN;
INSERT INTO log SELECT xquery_rows('doc("teams")/teams/tuple/data(id)')::text::int;
SELECT run('sum(doc("log")//n)'), current_setting('transaction_read_only');
SET TRANSACTION READ ONLY;
SELECT run(:'squads'), current_setting('transaction_read_only');
COMMIT;

DROP SCHEMA hidden, hostile CASCADE;
DROP OWNED BY regress_xquery_reader;
DROP ROLE regress_xquery_reader;
