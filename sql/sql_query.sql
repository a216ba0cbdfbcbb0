-- sql:query: a read-only SELECT as tuples.
\i sql/include/setup.sql
\i sql/include/league.sql

SELECT run($$sql:query("SELECT id, city AS ""the city"", ARRAY[id] AS a FROM teams WHERE id IN (2, 3) ORDER BY name DESC")$$);
SELECT run($$sum(sql:query("SELECT pay FROM players")/pay) instance of xs:decimal$$);
SELECT run($$sql:query("VALUES (xml '<a/>', 'x', (1, 2))"), sql:query("SELECT"), sql:query("SELECT WHERE false")$$);
SELECT run($$for $t in doc("teams")/teams/tuple
             return data(sql:query("SELECT count(*) FROM players WHERE team = $1", $t/id)/count)$$);
SELECT run($$doc("players")/players/tuple[id = sql:query("SELECT max(player) FROM goals")/max]/name$$);
SELECT run($$let $r := sql:query("SELECT 1") return ($r is $r, count((1 to 2) ! sql:query("SELECT 1") | ()))$$);

-- Parameters have the types that literals would have; strings and sequences take theirs from the statement.
SELECT run($$(1, 3000000000, 1.5, 1e0, true(), current-date(), current-dateTime(), xs:dayTimeDuration("PT1S"))
             ! sql:query("SELECT pg_typeof($1)", .) => string-join(", ")$$);
SELECT run($$sql:query("SELECT $1 AS a, $2 + 1 AS b, $3::int IS NULL AS c, $4::jsonb AS d, $5::xml AS e",
                       "'); DROP TABLE teams; --", "41", (), map { "k": 1 }, <a/>)$$);
SELECT run($$(1 to 3) ! data(sql:query("SELECT count(*) FROM teams WHERE id = ANY($1)", 2 to .)/count)$$);
SELECT run($$sql:query("SELECT $1, $2", 1)$$);
SELECT run($$sql:query("SELECT $1", (1, 2))$$);
SELECT run($$sql:query("SELECT textin($1)", ())$$);

-- It writes nothing.
CREATE SEQUENCE counter;
CREATE FUNCTION wipe() RETURNS void LANGUAGE sql AS 'DELETE FROM goals';
SELECT run(format('sql:query("%s")', statement)) FROM unnest(ARRAY[
    'DELETE FROM goals RETURNING *', 'WITH d AS (DELETE FROM goals RETURNING *) TABLE d', 'SELECT 1 INTO t',
    'SELECT 1; SELECT 2', '', 'COMMIT', 'EXPLAIN SELECT 1', 'TABLE goals FOR UPDATE',
    'SELECT * FROM (TABLE goals FOR SHARE) g', 'SELECT wipe()', 'SELECT nextval(''counter'')']) statement;
SELECT count(*) FROM goals;

-- It sees the caller's snapshot, with the caller's privileges.
WITH gone AS (DELETE FROM goals WHERE player = 1 RETURNING 1)
SELECT (SELECT count(*) FROM gone), xquery('count(sql:query("TABLE goals"))');
SET ROLE pg_monitor;
SELECT run('sql:query("TABLE goals")');
RESET ROLE;
SELECT xquery('sql:query("SELECT nmae FROM teams")');
