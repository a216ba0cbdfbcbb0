-- Joins and nested FLWORs.
\i sql/include/setup.sql
\i sql/include/league.sql

SELECT pushed($$for $t in doc("teams")/teams/tuple, $p in doc("players")/players/tuple where $p/team = $t/id return concat($t/id, $p/name)$$);
SELECT pushed($$for $a in doc("teams")/teams/tuple, $b in doc("teams")/teams/tuple where $a/city = $b/city and $a/id < $b/id return concat($a/id, $b/id)$$);
SELECT run($$for $t in doc("teams")/teams/tuple, $p allowing empty in doc("players")/players/tuple[team = $t/id] return concat($t/id, $p/name)$$);
\set three_levels 'for $t in doc("teams")/teams/tuple return <t>{ for $p in doc("players")/players/tuple[team = $t/id] return <p>{ $p/name/text(), doc("goals")/goals/tuple[player = $p/id]/minute }</p> }</t>'
SELECT statements(:'three_levels');

-- Trap: parents without children, first, last and between
SELECT pushed(:'three_levels');
SELECT pushed($$for $t in doc("teams")/teams/tuple return <t>{ doc("players")/players/tuple[team = $t/id][id = 3]/name }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple[id > 9] return <t>{ doc("players")/players/tuple[team = $t/id] }</t>$$);

-- A child may read its grandparent, no ancestor at all, or join by inequality.
SELECT pushed($$for $t in doc("teams")/teams/tuple[id < 3] return <t>{ for $p in doc("players")/players/tuple[team = $t/id] return <p>{ doc("goals")/goals/tuple[player = $p/id and minute > $t/id * 25]/data(minute) }</p> }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple[id < 3] return <t>{ doc("goals")/goals/tuple/data(minute) }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple return <t>{ doc("teams")/teams/tuple[id < $t/id]/data(id) }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple return <t>{ for $p in doc("players")/players/tuple[team = $t/id] return $t/name/text() }</t>$$);

-- Conditional content: rows of a branch that is not taken must not reach the next parent.
SELECT pushed($$for $t in doc("teams")/teams/tuple return <t>{ if ($t/name = "red") then () else doc("players")/players/tuple[team = $t/id]/data(id) }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple return if ($t/id mod 2 = 0) then <even>{ doc("players")/players/tuple[team = $t/id]/data(id) }</even> else <odd/>$$);
SELECT run($$for $t in doc("teams")/teams/tuple where matches($t/name, "^[bg]") return <t>{ doc("players")/players/tuple[team = $t/id]/data(id) }</t>$$);
SELECT run($$for $t in doc("teams")/teams/tuple return <t>{ for $i in 1 to 2 return doc("players")/players/tuple[team = $t/id]/data(id) }</t>$$);
SELECT run($$for $t in doc("teams")/teams/tuple let $f := function() { doc("players")/players/tuple[team = $t/id]/data(id) } return <t>{ $f(), $f() }</t>$$);
SELECT run($$declare function local:chain($id) { for $t in doc("teams")/teams/tuple[id = $id] return <t>{ $t/name/text(), local:chain($t/id + 1) }</t> }; local:chain(2)$$);

-- Trap: parents with equal sort keys
SELECT pushed($$for $t in doc("teams")/teams/tuple order by $t/name descending return <t>{ for $p in doc("players")/players/tuple[team = $t/id] order by $p/name return data($p/id) }</t>$$);

-- Trap: count = 0
SELECT pushed($$for $t in doc("teams")/teams/tuple where count(doc("players")/players/tuple[team = $t/id]) = 0 return $t/name$$);

-- Trap: two child lists multiplying each other
SELECT pushed($$for $t in doc("teams")/teams/tuple[id = 1] return <t>{ doc("players")/players/tuple[team = $t/id]/name, doc("teams")/teams/tuple[city = $t/city]/id }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple return concat(count(doc("players")/players/tuple[team = $t/id]), "/", count(doc("teams")/teams/tuple[city = $t/city]))$$);

-- Trap: a semi-join that duplicates its parent
SELECT pushed($$doc("teams")/teams/tuple[id = doc("players")/players/tuple/team]/data(id)$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple where exists(doc("players")/players/tuple[team = $t/id]) return <t>{ doc("players")/players/tuple[team = $t/id]/data(id) }</t>$$);

-- Trap: a condition on a child must not prune the children returned
SELECT pushed($$for $t in doc("teams")/teams/tuple let $ps := doc("players")/players/tuple[team = $t/id] where $ps/score = 30 return $ps/data(id)$$);
SELECT pushed($$(for $t in doc("teams")/teams/tuple return <t>{ doc("players")/players/tuple[team = $t/id]/name }</t>)[name = "cy"]$$);

-- Trap: parents without a key; rows that are wholly equal; NULL in a key
CREATE TABLE visits (team int, code int UNIQUE);
INSERT INTO visits VALUES (2, NULL), (2, NULL), (NULL, NULL), (4, 1);
CREATE VIEW visits_view AS SELECT * FROM visits;
SELECT pushed($$for $v in doc("visits")/*/tuple order by $v/team return <v>{ doc("players")/players/tuple[team = $v/team]/data(id) }</v>$$);
SELECT pushed($$for $v in doc("visits_view")/*/tuple order by $v/team return <v>{ doc("players")/players/tuple[team = $v/team]/data(id) }</v>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple return <t>{ for $v in doc("visits_view")/*/tuple[team = $t/id] return <v>{ doc("players")/players/tuple[team = $v/team]/data(id) }</v> }</t>$$);
SELECT pushed($$for $p in doc("players")/players/tuple group by $team := $p/team return <g>{ $p/data(id) }</g>$$);

-- Keys that are equal without being the same bytes
CREATE TABLE amounts (id int PRIMARY KEY, n numeric);
INSERT INTO amounts VALUES (1, 1.0), (2, 1.00), (3, 'NaN'), (4, 'NaN'), (5, 1);
SELECT pushed($$for $a in doc("amounts")/amounts/tuple group by $n := $a/n return <g>{ $a/data(id) }</g>$$);

-- Trap: a volatile view, whose rows differ between two statements
CREATE VIEW dice AS SELECT n, random() AS r FROM generate_series(1, 3) n;
SELECT run($$for $d in doc("dice")/dice/tuple order by $d/n return <d>{ doc("dice")/dice/tuple[r = $d/r]/data(n) }</d>$$);
SELECT run($$sum(doc("dice")//r/xs:decimal(.)) = sum(doc("dice")//r/xs:decimal(.)), deep-equal(doc("dice")//tuple, doc("dice")/*/*)$$);
CREATE VIEW shuffled AS SELECT n FROM generate_series(1, 50) n ORDER BY random();
SELECT run($$string-join(doc("shuffled")/*/tuple/n, " ") = string-join(doc("shuffled")/*/tuple[n > 0]/n, " ")$$);

-- Streams longer than a batch, against SQL/XML
CREATE TABLE tens AS SELECT n AS id FROM generate_series(0, 299) n;
CREATE TABLE units AS SELECT n AS id, n / 10 AS ten FROM generate_series(0, 2999) n WHERE n / 10 % 7 <> 0;
ALTER TABLE tens ADD PRIMARY KEY (id);
ALTER TABLE units ADD PRIMARY KEY (id);
\set long 'for $t in doc("tens")/tens/tuple return <t>{ doc("units")/units/tuple[ten = $t/id]/id }</t>'
SET xquery_wrapper.strategy = decorrelated;
SELECT xquery(:'long')::text = string_agg(xmlelement(name t,
    (SELECT xmlagg(xmlforest(id) ORDER BY id) FROM units WHERE ten = tens.id))::text, '' ORDER BY id) FROM tens;

-- More conditions than a select list holds, and lets that would each double the SQL.
SELECT run('for $t in doc("teams")/teams/tuple return <t>' || string_agg(format('{ if ($t/id = %s) then "x" else () }', n), '') || '</t>')
FROM generate_series(3, 2000) n;
SELECT run('let $v0 := doc("teams")/teams/tuple ' || string_agg(format('let $v%s := $v%2$s[id = $v%2$s/id]', n, n - 1), ' ' ORDER BY n) || ' return count($v30)')
FROM generate_series(1, 30) n;
