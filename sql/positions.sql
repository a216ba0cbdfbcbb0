-- Positions, last() and top-N.
\i sql/include/setup.sql
\i sql/include/league.sql

SELECT pushed($$doc("players")/players/tuple[2]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[last()]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[last() - 1]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[position() > 2 and position() <= 4]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[position() mod 3 = 0]/data(id)$$);
SELECT run($$doc("players")/players/tuple[0], doc("players")/players/tuple[8], doc("players")/players/tuple[1.5], doc("players")/players/tuple[-1]$$);
SELECT pushed($$doc("players")/players/tuple[team = 2][1]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[1][team = 2]/data(id)$$);
SELECT run($$doc("players")/players/tuple[team]/data(id), "|", doc("players")/players/tuple[data(team)]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple/score[1]/data()$$);
SELECT pushed($$(doc("players")/players/tuple/score)[2]/data()$$);
SELECT run($$doc("players")/players/tuple[2]/*[4]$$);
SELECT pushed($$subsequence(doc("players")/players/tuple, 3, 2)/data(id)$$);
SELECT run($$subsequence(doc("players")/players/tuple, -1, 4)/data(id), "|", subsequence(doc("players")/players/tuple, 5.5)/data(id), "|", subsequence(doc("players")/players/tuple, 2, -1)$$);
SELECT pushed($$head(doc("players")/players/tuple)/data(id), tail(doc("players")/players/tuple[team = 1])/data(id)$$);
SELECT pushed($$for $p at $i in doc("players")/players/tuple[team = 1] return concat($i, $p/name)$$);
SELECT pushed($$for $p at $i in doc("players")/players/tuple where $p/team = 2 order by $p/score return $i$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by $p/score descending count $rank where $rank <= 2 return concat($rank, $p/name)$$);
SELECT pushed($$(for $p in doc("players")/players/tuple order by $p/score descending return <p>{ $p/name }</p>)[position() <= 2]$$);
SELECT pushed($$(for $p in doc("players")/players/tuple group by $t := $p/team order by count($p) return <g>{ $t }</g>)[last()]$$);
\set top 'subsequence(for $p in doc("players")/players/tuple order by $p/score descending return $p/name, 2, 2)'
SELECT pushed(:'top');
SELECT statements(:'top');

-- Trap: positions, last() and top-N within each parent
SELECT pushed($$for $t in doc("teams")/teams/tuple return <t>{ doc("players")/players/tuple[team = $t/id][2]/data(id) }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple return <t>{ doc("players")/players/tuple[team = $t/id][last()]/data(id) }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple return <t>{ doc("players")/players/tuple[3][team = $t/id]/data(id) }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple return <t>{ for $p at $i in doc("players")/players/tuple[team = $t/id] return $i }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple return <t>{ (for $p in doc("players")/players/tuple[team = $t/id] order by $p/score descending return data($p/id))[position() <= 2] }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple[position() <= 2] return <t>{ for $p in doc("players")/players/tuple[team = $t/id][last()] return doc("goals")/goals/tuple[player = $p/id]/data(minute) }</t>$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple, $p in doc("players")/players/tuple[team = $t/id] count $n return $n$$);
SELECT pushed($$for $p in doc("players")/players/tuple group by $t := $p/team return $p[last()]/data(id)$$);

-- Positions count items, not rows.
SELECT run($$(for $p in doc("players")/players/tuple return $p/score)[2]$$);
SELECT run($$(for $p in doc("players")/players/tuple return ($p/id, $p/name))[4]$$);
SELECT run($$for tumbling window $w in doc("players")/players/tuple start at $s when $s mod 3 = 1 return sum($w/id)$$);
