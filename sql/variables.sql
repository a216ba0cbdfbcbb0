-- Variables bound by the argument vars.
\i sql/include/setup.sql
\i sql/include/league.sql

-- JSON to XDM
SELECT run($$$s instance of xs:untypedAtomic, $i instance of xs:integer, $d instance of xs:decimal, $b instance of xs:boolean$$, '{"s": "1", "i": 1, "d": 1.5, "b": false}');
SELECT run($$count($null), count($none), count($list), $list$$, '{"null": null, "none": [], "list": [1, [2, null, "x"]]}');
SELECT run($$$m?a?b, count($m?list), map:contains($m, "none")$$, '{"m": {"a": {"b": 1}, "list": [1, 2], "none": null}}');
SELECT run($$$big + 1, $small$$, '{"big": 123456789012345678901234567890, "small": 1e-20}');
SELECT run($$$Q{urn:x}v$$, '{"Q{urn:x}v": 1, "no name": 2}');
SELECT run($$1$$, '[1]');
SELECT run($$$missing$$, '{"Missing": 1}');

-- Declarations
SELECT run($$declare variable $d as xs:date external; $d + xs:dayTimeDuration("P1D")$$, '{"d": "2024-02-28"}');
SELECT run($$declare variable $n as xs:integer* external; sum($n)$$, '{"n": ["1", 2]}');
SELECT run($$declare variable $s as xs:string external; $s instance of xs:string$$, '{"s": 1}');
SELECT run($$declare variable $n as xs:integer external; $n$$, '{"n": "one"}');
SELECT run($$declare variable $n as xs:integer external; $n$$, '{"n": null}');
SELECT run($$declare variable $n external := 5; $n$$);
SELECT run($$declare variable $n external := 5; $n$$, '{"n": 6}');
SELECT run($$declare variable $n external; $n$$);
SELECT run($$declare function local:f() { $v }; local:f(), let $v := 2 return $v$$, '{"v": 1}');

-- One text, with values of every shape in turn: a cached plan must not serve the wrong one.
SELECT v, run('doc("players")/players/tuple[score = $v]/data(id)', jsonb_build_object('v', v))
FROM jsonb_array_elements('[10, 20, "10", " 5 ", "ten", 10.0, 10.5, null, [], [5, 30], ["5", 30], 1e30, true, {}, 10]') v;
SELECT v, run('doc("players")/players/tuple[name = $v]/data(id)', jsonb_build_object('v', v))
FROM jsonb_array_elements('["ann", "Ann", "", ["cy", "Bob"], null, "cy"]') v;
SELECT v, run('(doc("players")/players/tuple)[$v]/data(id)', jsonb_build_object('v', v))
FROM jsonb_array_elements('[2, 0, -1, 2.5, 1e30, true, false, null, 7]') v;
SELECT v, run('count(doc($v)/*/tuple)', jsonb_build_object('v', v)) FROM unnest('{teams,players,nothing,teams}'::text[]) v;

-- Values are parameters, never SQL text.
SELECT statements($$doc("players")/players/tuple[name = $n and score > $s and team = $ts]/id$$, '{"n": "ann", "s": 5, "ts": [1, 2]}');
SELECT pushed($$count(doc("players")/players/tuple[name = $n])$$, '{"n": "x'' OR ''1'' = ''1"}');
SELECT pushed($$count(doc("players")/players/tuple[name = $n])$$, '{"n": ["ann\",\"cy", "{cy}", "NULL", "\\"]}');
SELECT pushed($$count(doc("players")/players/tuple[name = "x' OR '1' = '1" or name = "\' OR true --"])$$);
SELECT run($$<a b="{$v}">{ $v }</a>$$, '{"v": "\"><c/>&amp;{1}"}');
