-- group by, aggregates and distinct-values.
\i sql/include/setup.sql
\i sql/include/league.sql

SELECT pushed($$count(doc("players")/players/tuple), count(doc("players")/players/tuple/score), sum(doc("players")/players/tuple/pay), avg(doc("players")/players/tuple/score), min(doc("players")/players/tuple/pay), max(doc("players")/players/tuple/score)$$);
SELECT pushed($$avg(doc("players")/players/tuple[team = 1]/id)$$);
SELECT run($$max(doc("players")/players/tuple/name)$$);

-- Trap: sum(()) is 0; the others are empty.
SELECT pushed($$for $t in doc("teams")/teams/tuple let $s := doc("players")/players/tuple[team = $t/id]/score return <t sum="{sum($s)}" avg="{avg($s)}" max="{max($s)}"/>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple where sum(doc("players")/players/tuple[team = $t/id]/score) = 0 return data($t/id)$$);
SELECT run($$for $t in doc("teams")/teams/tuple return sum(doc("players")/players/tuple[team = $t/id]/score, "none")$$);

-- Groups come in order of first appearance, and the empty key is a group.
\set by_team 'for $p in doc("players")/players/tuple group by $t := $p/team return concat($t, ":", count($p), ":", sum($p/pay))'
SELECT pushed(:'by_team');
SELECT statements(:'by_team');
SELECT pushed($$for $p in doc("players")/players/tuple group by $t := $p/team, $high := $p/score >= 10 return concat($t, $high, count($p))$$);
SELECT pushed($$for $p in doc("players")/players/tuple group by $n := $p/name where count($p) > 1 return $n$$);
SELECT pushed($$for $p in doc("players")/players/tuple group by $t := $p/team order by sum($p/score) descending return <g>{ $t }</g>$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by $p/name descending group by $t := $p/team return <g>{ $p/data(id) }</g>$$);
SELECT pushed($$for $p in doc("players")/players/tuple let $double := $p/score * 2 group by $t := $p/team return sum($double)$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple, $p in doc("players")/players/tuple[team = $t/id] group by $c := $t/city return concat($c, count($t), count($p))$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple return <t>{ for $p in doc("players")/players/tuple[team = $t/id] group by $pay := $p/pay return count($p) }</t>$$);
SELECT pushed($$for $p in doc("players")/players/tuple group by $t := $p/team return <g>{ doc("teams")/teams/tuple[id = $t]/name }</g>$$);
SELECT pushed($$for $p in doc("players")/players/tuple group by $t := $p/team let $n := count($p) group by $n return concat($n, "x", count($t))$$);
SELECT run($$for $p in doc("players")/players/tuple[id > 9] group by $all := 1 return count($p)$$);
SELECT pushed($$for $p in doc("players")/players/tuple group by $t := $p/team return string-join($p/name, ",")$$);
SELECT run($$for $t in doc("teams")/teams/tuple, $p in doc("players")/players/tuple[team = $t/id] group by $c := $t/city return (sum($t/id), sum($t/data(id)))$$);
SELECT pushed($$for $p in doc("players")/players/tuple let $t := doc("teams")/teams/tuple[id = $p/team] group by $c := $t/city return concat($c, count($p))$$);

SELECT pushed($$distinct-values(doc("players")/players/tuple/name)$$);
SELECT pushed($$distinct-values(doc("players")/players/tuple/pay)$$);
SELECT pushed($$count(distinct-values(doc("players")/players/tuple/team))$$);
SELECT pushed($$for $c in distinct-values(doc("teams")/teams/tuple/city) order by $c descending return <c n="{$c}">{ doc("teams")/teams/tuple[city = $c]/data(id) }</c>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple return count(distinct-values(doc("players")/players/tuple[team = $t/id]/pay))$$);

-- No overflow; NaN wins; equal text under a collation is not equal here.
CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
CREATE TABLE edge (id serial PRIMARY KEY, big bigint, f float8, d numeric, s text COLLATE caseless, ok bool, day date);
INSERT INTO edge (big, f, d, s, ok, day) VALUES
    (9223372036854775807, 1e308, 1, 'a', true, '2024-01-01'), (9223372036854775807, 1e308, 1.0, 'A', false, 'infinity'), (1, 'NaN', 'NaN', 'a', NULL, NULL);
SELECT run($$let $e := doc("edge")/edge/tuple return (sum($e/big), sum($e[id < 3]/f), min($e/f), min($e/d), sum($e/d), max($e/ok), max($e/day))$$);
SELECT run($$let $e := doc("edge")/edge/tuple return (distinct-values($e/s), distinct-values($e/d), distinct-values($e/f))$$);
