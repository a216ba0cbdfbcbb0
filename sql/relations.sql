-- Every kind of relation is a document.
\i sql/include/setup.sql

CREATE TABLE empty (id int PRIMARY KEY);
SELECT run($$doc("empty"), count(doc("empty")/empty/tuple)$$);
CREATE TABLE no_columns ();
INSERT INTO no_columns SELECT FROM generate_series(1, 2);
SELECT run($$doc("no_columns")$$);
CREATE TABLE altered (gone int, a int, b int GENERATED ALWAYS AS (a * 2) STORED);
ALTER TABLE altered DROP gone;
INSERT INTO altered VALUES (1), (NULL);
SELECT run($$doc("altered")$$);

-- Tuples stand in the order of the key's index: its columns, and their collations.
CREATE TABLE composite (a int, b text COLLATE "und-x-icu", c int, PRIMARY KEY (b, a) INCLUDE (c));
INSERT INTO composite VALUES (1, 'B'), (2, 'a'), (1, 'a');
SELECT run($$doc("composite")/composite/tuple/string()$$);

-- Partitions, whose rows share their ctids
CREATE TABLE parts (id int, v text) PARTITION BY LIST (id);
CREATE TABLE parts_1 PARTITION OF parts FOR VALUES IN (1, 3);
CREATE TABLE parts_2 (v text, id int);
ALTER TABLE parts ATTACH PARTITION parts_2 DEFAULT;
INSERT INTO parts VALUES (1, 'a'), (2, 'b'), (3, 'a');
\set peers 'for $a in doc($d)/*/tuple order by $a/id, $a/v return <a>{ for $b in doc($d)/*/tuple[v = $a/v] order by $b/id return data($b/id) }</a>'
SELECT run(:'peers', '{"d": "parts"}');
ALTER TABLE parts ADD PRIMARY KEY (id);
SELECT run($$doc("parts")/parts/tuple/string(), doc("parts_2")$$);

-- With inheritance, the parent's key is no longer unique.
CREATE TABLE parent (id int PRIMARY KEY, v text);
INSERT INTO parent VALUES (1, 'a'), (2, 'b');
SELECT run(:'peers', '{"d": "parent"}');
CREATE TABLE child (extra int) INHERITS (parent);
INSERT INTO child VALUES (1, 'a', 0), (1, 'b', 0);
SELECT run(:'peers', '{"d": "parent"}');
SELECT run($$count(doc("parent")/parent/tuple[id = 1]), for $p in doc("parent")/parent/tuple group by $id := $p/id order by $id return count($p)$$);

-- Nor is a deferred key, for a while.
CREATE TABLE deferred (id int PRIMARY KEY DEFERRABLE INITIALLY DEFERRED, v text);
BEGIN;
INSERT INTO deferred VALUES (1, 'a'), (1, 'b');
SELECT run(:'peers', '{"d": "deferred"}');
ROLLBACK;

-- Views, also with a column that SQL cannot sort
CREATE VIEW plain AS SELECT id, v, '{}'::json AS j FROM parent;
CREATE MATERIALIZED VIEW stored AS SELECT * FROM plain;
SELECT run(:'peers', '{"d": "plain"}'), run(:'peers', '{"d": "stored"}');
REFRESH MATERIALIZED VIEW stored WITH NO DATA;
SELECT run($$doc("stored")$$);

-- A foreign table, here over the server's own one-line file
CREATE EXTENSION file_fdw SCHEMA test;
CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
CREATE FOREIGN TABLE version (major int) SERVER files OPTIONS (filename 'PG_VERSION');
SELECT pushed($$for $v in doc("version")/version/tuple[major >= 15] return <v>{ doc("parts")/parts/tuple[id < $v/major]/v }</v>$$);
CREATE FOREIGN TABLE remote_child () INHERITS (empty) SERVER files OPTIONS (filename 'PG_VERSION');
SELECT run($$for $e in doc("empty")/empty/tuple return <e>{ doc("parts")/parts/tuple[id < $e/id]/v }</e>$$);

-- A system catalog
SELECT pushed($$doc("pg_am")/pg_am/tuple[amname = "btree"]/amtype$$);

SELECT name, kind FROM xquery_documents WHERE name IN ('parts', 'parent', 'plain', 'stored', 'version') ORDER BY name;
DROP EXTENSION file_fdw CASCADE;
