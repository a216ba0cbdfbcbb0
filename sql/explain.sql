-- xquery_explain.
\i sql/include/setup.sql
\i sql/include/league.sql

CREATE FUNCTION plan(query text, run boolean DEFAULT false) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT regexp_replace(readable(line), 'time=[0-9.]+', 'time=N') FROM xquery_explain(query, run => run) line
$$;
\set squads 'for $t in doc("teams")/teams/tuple return <t n="{$t/name}">{ doc("players")/players/tuple[team = $t/id]/name }</t>'

SET xquery_wrapper.strategy = decorrelated;
SELECT plan(:'squads', run => true);
SET xquery_wrapper.strategy = host_variable;
SELECT plan(:'squads', run => true);
SET xquery_wrapper.strategy = in_memory;
SELECT plan(:'squads');
RESET xquery_wrapper.strategy;

-- What is left to the evaluator, and why
SELECT plan('doc("players")/players/tuple[team = 1][deep-equal(name, score)]/id');
SELECT plan('doc("teams")/teams/tuple[id = 1]/following-sibling::*/name');
SELECT plan('1 + 1');

-- Only run => true runs the query.
SELECT count(*) > 0 FROM plan('doc("teams")/teams/tuple/(id idiv 0)');
SELECT plan('doc("teams")/teams/tuple/(id idiv 0)', run => true);
SELECT plan('doc("nothing")');

-- Without an index to the children, auto does not run their statement for each parent.
CREATE TABLE parents (id int PRIMARY KEY);
CREATE TABLE children (id int PRIMARY KEY, parent int);
INSERT INTO parents SELECT generate_series(1, 2000);
INSERT INTO children SELECT n, n % 2000 FROM generate_series(1, 20000) n;
ANALYZE parents, children;
SELECT line FROM plan('for $p in doc("parents")/parents/tuple return <p>{ doc("children")/children/tuple[parent = $p/id] }</p>') line
WHERE line LIKE 'Statement 2%';
