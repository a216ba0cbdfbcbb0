-- Functions in LANGUAGE xquery: their arguments, their results, and what CREATE refuses.
\i sql/include/setup.sql
\i sql/include/league.sql

-- Arguments are typed as columns are.
CREATE FUNCTION typed(i int, n numeric, d date, t text, b boolean) RETURNS text LANGUAGE xquery AS $$
    string-join(($i instance of xs:integer, $n instance of xs:decimal, $d instance of xs:date,
                 $t instance of xs:untypedAtomic, $b instance of xs:boolean), " ") $$;
SELECT typed(1, 1.5, '2024-02-29', 'x', true), typed(NULL, NULL, NULL, NULL, NULL);
CREATE FUNCTION total(amounts numeric[]) RETURNS numeric LANGUAGE xquery AS 'sum($amounts)';
SELECT total('{{1.5,2},{NULL,3}}'), total('{}');
CREATE FUNCTION second(x xml) RETURNS xml LANGUAGE xquery AS '$x/*[2]';
SELECT second('<a/><b>&amp;</b>'), second('<a/>') IS NULL;
CREATE FUNCTION pick(a json, b jsonb) RETURNS jsonb LANGUAGE xquery AS 'map { "sum": sum($a?k), "b": array { $b } }';
SELECT pick('{"k": [1, 2]}', '["x", true]');
CREATE FUNCTION label(t teams, "the mark" text DEFAULT '!') RETURNS text LANGUAGE xquery AS '$t/name || $the_x0020_mark';
SELECT label(t) FROM teams t WHERE id = 2;
CREATE FUNCTION widest(VARIADIC words text[]) RETURNS int LANGUAGE xquery AS 'max($words ! string-length())';
SELECT widest('a', 'ccc', 'bb');

-- An argument is a value, never text of a query or statement; it may name a document.
CREATE FUNCTION score_of(name text) RETURNS int LANGUAGE xquery STABLE AS 'doc("players")/players/tuple[name = $name]/score';
SELECT score_of('cy'), score_of('Bob'), score_of($$' OR true --$$);
CREATE FUNCTION size_of(name text) RETURNS int LANGUAGE xquery STABLE AS 'count(doc($name)/*/*)';
SELECT size_of(name) FROM unnest('{teams,players,teams}'::text[]) name;

-- Scalars, arrays and domains.
CREATE FUNCTION many(n int) RETURNS int LANGUAGE xquery AS '1 to $n';
SELECT many(0), many(1);
SELECT many(2);
CREATE FUNCTION upto(n int) RETURNS int[] LANGUAGE xquery AS '1 to $n';
SELECT upto(3), upto(1), upto(0);
CREATE DOMAIN positive AS int NOT NULL CHECK (VALUE > 0);
CREATE FUNCTION checked(n int) RETURNS positive LANGUAGE xquery AS '$n';
SELECT checked(1);
SELECT checked(0);
SELECT checked(NULL);

-- Sets are streamed.
CREATE FUNCTION inverses() RETURNS SETOF numeric LANGUAGE xquery AS 'for $n in (2, 1, 0) return 1 div $n';
SELECT inverses() LIMIT 2;
SELECT inverses();
CREATE FUNCTION names(team int) RETURNS SETOF xml LANGUAGE xquery STABLE AS 'doc("players")/players/tuple[team = $team]/name';
SELECT id, names(id) FROM teams ORDER BY id;

-- Rows.
CREATE FUNCTION squad(team int) RETURNS TABLE (id int, name text) LANGUAGE xquery STABLE AS $$
    for $p in doc("players")/players/tuple[team = $team] return <p id="{ $p/id }">{ $p/name }</p> $$;
SELECT * FROM squad(2);
SELECT squad(4);
CREATE FUNCTION cities() RETURNS TABLE (city text) LANGUAGE xquery STABLE AS $$
    let $t := doc("teams")/teams/tuple return ($t[2], $t[3], $t[4]/city, "Bern") $$;
SELECT * FROM cities();
CREATE FUNCTION team(key int) RETURNS teams LANGUAGE xquery STABLE AS 'doc("teams")/teams/tuple[id = $key]';
SELECT team(3), team(9);
CREATE FUNCTION halve(INOUT n int, OUT rest int) LANGUAGE xquery AS 'map { "n": $n idiv 2, "rest": $n mod 2 }';
SELECT * FROM halve(7);
CREATE FUNCTION anything() RETURNS SETOF record LANGUAGE xquery AS '<r a="1" b="2"/>';
SELECT * FROM anything() AS t(b int);
SELECT anything();

-- Errors come at CREATE.
CREATE FUNCTION bad() RETURNS xml LANGUAGE xquery AS '<a>';
CREATE FUNCTION bad(n int) RETURNS xml LANGUAGE xquery AS '$m';
CREATE FUNCTION bad() RETURNS xml LANGUAGE xquery AS 'doc("taems")';
CREATE FUNCTION bad() RETURNS xml LANGUAGE xquery AS 'doc("teams")/teams/tuple/nmae';
CREATE FUNCTION bad() RETURNS void LANGUAGE xquery AS '1';
CREATE FUNCTION bad() RETURNS xml LANGUAGE xquery AS 'module namespace m = "urn:m";';
CREATE FUNCTION bad(n int) RETURNS void LANGUAGE xquery AS 'module namespace m = "urn:m";';
CREATE FUNCTION bad(int) RETURNS int LANGUAGE xquery AS '1';
CREATE FUNCTION bad(a anyelement) RETURNS int LANGUAGE xquery AS '1';
CREATE FUNCTION bad() RETURNS trigger LANGUAGE xquery AS '1';
CREATE FUNCTION bad() RETURNS cstring LANGUAGE xquery AS '1';
CREATE PROCEDURE bad() LANGUAGE xquery AS '1';
DO LANGUAGE xquery '1';

-- Or at the call, if bodies are not checked.
SET check_function_bodies = off;
CREATE FUNCTION early() RETURNS int LANGUAGE xquery AS 'count(doc("late")/*/*)';
CREATE FUNCTION broken() RETURNS xml LANGUAGE xquery AS '<a>';
RESET check_function_bodies;
SELECT broken();
CREATE TABLE late AS SELECT 1;
SELECT early();

-- Library modules.
CREATE FUNCTION league() RETURNS void LANGUAGE xquery AS $$
    module namespace l = "urn:league";
    declare variable $l:bonus := 100;
    declare function l:players($team) { doc("players")/players/tuple[team = $team] };
    declare %private function l:hidden() { 1 }; $$;
SELECT league();
SELECT run($$import module namespace l = "urn:league" at "league"; sum(l:players(1)/score) + $l:bonus$$);
SELECT run($$import module namespace l = "urn:league" at "test.league"; l:hidden()$$);
SELECT run($$import module namespace l = "urn:other" at "league"; 1$$);
SELECT run($$import module namespace l = "urn:league" at "nowhere"; 1$$);
CREATE FUNCTION report() RETURNS void LANGUAGE xquery AS $$
    module namespace r = "urn:report";
    import module namespace l = "urn:league" at "league";
    declare function r:size($team) { count(l:players($team)) }; $$;
CREATE FUNCTION sizes() RETURNS xml LANGUAGE xquery STABLE AS $$
    import module namespace r = "urn:report" at "report";
    <sizes>{ for $t in doc("teams")/teams/tuple return r:size($t/id) }</sizes> $$;
SELECT run('doc("sizes")');
SELECT name, kind FROM xquery_documents WHERE schema = 'test' ORDER BY name;
