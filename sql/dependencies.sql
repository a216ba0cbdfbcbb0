-- What a stored query reads cannot be dropped or retyped under it, and its names are its own.
\i sql/include/setup.sql
\i sql/include/league.sql

CREATE VIEW needs AS
SELECT objid::regproc::text AS function, pg_describe_object(refclassid, refobjid, refobjsubid) AS object
FROM pg_depend JOIN pg_proc p ON classid = 'pg_proc'::regclass AND objid = p.oid
WHERE prolang = (SELECT oid FROM pg_language WHERE lanname = 'xquery')
  AND refclassid IN ('pg_class'::regclass, 'pg_proc'::regclass) ORDER BY 1, 2;

CREATE FUNCTION words() RETURNS void LANGUAGE xquery AS $$
    module namespace w = "urn:words"; declare function w:loud($s) { upper-case($s) }; $$;
CREATE FUNCTION clubs() RETURNS xml LANGUAGE xquery STABLE AS $$
    <clubs>{ for $t in doc("teams")/teams/tuple[city = "Rome"] return <club>{ $t/name }</club> }</clubs> $$;
CREATE FUNCTION banner() RETURNS xml LANGUAGE xquery STABLE AS $$
    import module namespace w = "urn:words" at "words";
    <banner>{ doc("clubs")/clubs/club/w:loud(name) }</banner> $$;
SELECT * FROM needs;
DROP FUNCTION clubs();
DROP FUNCTION words();
ALTER TABLE teams DROP COLUMN city;
ALTER TABLE teams ALTER COLUMN name TYPE varchar(10);

-- Calling the validator, or replacing a function, leaves only the dependencies of the present body.
SELECT xquery_validator('clubs'::regproc);
SELECT count(*) FROM needs;
CREATE OR REPLACE FUNCTION clubs() RETURNS xml LANGUAGE xquery STABLE AS $$
    <clubs>{ for $t in doc("teams")/teams/tuple[id = 2] return <club>{ $t/name }</club> }</clubs> $$;
SELECT object FROM needs WHERE function = 'clubs';
ALTER TABLE teams DROP COLUMN city;
SELECT banner();

-- The body is text, so a rename breaks it until the name is back.
ALTER TABLE teams RENAME TO sides;
SELECT run('doc("banner")');
ALTER TABLE sides RENAME TO teams;
ALTER TABLE teams RENAME name TO title;
SELECT run('doc("banner")');
ALTER TABLE teams RENAME title TO name;
SELECT run('doc("banner")');

-- Cycles.
CREATE FUNCTION snake() RETURNS xml LANGUAGE xquery AS '<s>{ doc("snake") }</s>';
CREATE OR REPLACE FUNCTION clubs() RETURNS xml LANGUAGE xquery AS '<clubs>{ doc("banner") }</clubs>';
BEGIN;
SET LOCAL check_function_bodies = off;
CREATE OR REPLACE FUNCTION clubs() RETURNS xml LANGUAGE xquery AS '<clubs>{ doc("banner") }</clubs>';
SELECT count(*) FROM needs WHERE function = 'clubs';
SELECT run('doc("banner")');
ROLLBACK;
CREATE FUNCTION echo() RETURNS void LANGUAGE xquery AS $$
    module namespace e = "urn:echo"; import module namespace w = "urn:words" at "words"; $$;
CREATE OR REPLACE FUNCTION words() RETURNS void LANGUAGE xquery AS $$
    module namespace w = "urn:words"; import module namespace e = "urn:echo" at "echo";
    declare function w:loud($s) { $s || "!" }; $$;
SELECT banner(), * FROM needs WHERE function IN ('words', 'echo');
CREATE FUNCTION eel() RETURNS xml LANGUAGE xquery AS '<e>{ doc(lower-case("EEL")) }</e>';
SELECT run('doc("eel")');

DROP TABLE teams CASCADE;
SELECT name FROM xquery_documents WHERE schema = 'test' AND kind = 'XML view';

-- Names are looked up in the function's own schema or SET search_path, never in the caller's path.
CREATE SCHEMA other;
CREATE TABLE place AS SELECT 'test' AS name;
CREATE TABLE other.place AS SELECT 'other' AS name;
CREATE TEMP TABLE place AS SELECT 'temp' AS name;
CREATE FUNCTION other.own() RETURNS xml LANGUAGE xquery AS $$
    <r>{ string(doc("place")), string(doc(lower-case("PLACE"))), sql:query("TABLE place") ! string() }</r> $$;
CREATE FUNCTION other.given() RETURNS xml LANGUAGE xquery SET search_path = test AS $$
    <r>{ string(doc("place")), string(doc(lower-case("PLACE"))), sql:query("TABLE place") ! string() }</r> $$;
SELECT other.own(), other.given();
SELECT run('doc("other.own"), doc("other.given"), string(doc("place")), sql:query("TABLE place") ! string()');
CREATE FUNCTION other.indirect() RETURNS xml LANGUAGE xquery AS '<r>{ string(doc#1("place")) }</r>';
SELECT other.indirect(), run('doc("other.indirect")');
CREATE FUNCTION other.lost() RETURNS xml LANGUAGE xquery AS 'doc("players")';
DROP TABLE pg_temp.place;
DROP SCHEMA other CASCADE;
