-- Nodes of a base view keep their identity and order, however they were reached.
\i sql/include/setup.sql
\i sql/include/league.sql

SELECT run($$doc("teams")/teams/tuple[id = 2] is doc("teams")/teams/tuple[name = "blue"], doc("teams")/teams/tuple[1] is doc("teams")/teams/tuple[2], doc("teams") is doc("teams")$$);
SELECT run($$doc("teams")/teams/tuple[id = 2]/name is doc("teams")/teams/tuple[2]/*[2], doc("teams")/teams/tuple[id = 1]/name is doc("teams")/teams/tuple[id = 4]/name$$);
SELECT run($$doc("teams")/teams/tuple[id = 1]/city << doc("teams")/teams/tuple[id = 2]/id, doc("teams")/teams/tuple[id = 2]/name >> doc("teams")/teams/tuple[id = 2]/id$$);
SELECT run($$(doc("teams")/teams/tuple[id > 2] | doc("teams")/teams/tuple[name = "red"])/data(id)$$);
SELECT run($$(doc("teams")/teams/tuple[city = "Oslo"] intersect doc("teams")/teams/tuple[name = "red"])/data(id)$$);
SELECT run($$(doc("teams")/teams/tuple except doc("teams")/teams/tuple[city])/data(id)$$);
SELECT run($$(doc("teams")/teams/tuple[id = 2]/city | doc("teams")/teams/tuple[id < 3]/name) ! string()$$);
SELECT run($$for $a in doc("teams")/teams/tuple, $b in doc("teams")/teams/tuple where $a/name = $b/name and not($a is $b) return data($b/id)$$);
SELECT run($$count(distinct-values((doc("teams")/teams/tuple, doc("teams")/teams/tuple[city]) ! generate-id()))$$);

-- A path gives each node once; a FLWOR does not.
SELECT run($$count((for $p in doc("players")/players/tuple return doc("teams")/teams/tuple[id = $p/team])), count((for $p in doc("players")/players/tuple return doc("teams")/teams/tuple[id = $p/team])/name)$$);
SELECT run($$doc("players")/players/tuple/(let $t := team return doc("teams")/teams/tuple[id = $t])/id ! data()$$);
SELECT run($$(for $p in doc("players")/players/tuple return doc("teams")/teams/tuple[id = $p/team])/string(name)$$);

-- Axes that leave the row
SELECT run($$count(doc("teams")/teams/tuple/..), doc("teams")/teams/tuple[1]/name/ancestor::*/name(), root(doc("teams")/teams/tuple[1]) is doc("teams")$$);
SELECT run($$doc("teams")/teams/tuple[id = 2]/following-sibling::tuple[1]/name, doc("teams")/teams/tuple[id = 3]/preceding::city[1]$$);
SELECT run($$for $t in doc("teams")/teams/tuple[id = 3] return (count($t/../tuple), path($t/name))$$);
SELECT run($$declare function local:up($n) { $n/.. }; count(local:up(doc("teams")/teams/tuple[1])/*)$$);

-- A copy is a new node, and so is each construction.
SELECT run($$let $n := doc("teams")/teams/tuple[1]/name return (<a>{ $n }</a>/name is $n, <a>{ $n }</a>/name/../name())$$);
SELECT run($$for $t in doc("teams")/teams/tuple[1] let $e := <e>{ $t/id }</e> return ($e is $e, count(($e, $e)/id))$$);
SELECT run($$count((for $t in doc("teams")/teams/tuple return <e/>)/.), let $e := <e/> return count((for $t in doc("teams")/teams/tuple return $e)/.)$$);

-- Rows that are wholly equal are still two nodes.
CREATE TABLE twins AS SELECT 1 AS n FROM generate_series(1, 2);
CREATE VIEW twins_view AS SELECT * FROM twins;
SELECT run('let $t := doc($d)/*/tuple return (count($t | doc($d)/*/tuple[n = 1]), $t[1] is $t[2], $t[1] << $t[2], $t[2] is $t[last()])',
           jsonb_build_object('d', d)) FROM unnest('{twins,twins_view}'::text[]) d;
