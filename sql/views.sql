-- Composition: paths, conditions and positions go through XML views into the SQL.
\i sql/include/setup.sql
\i sql/include/league.sql
CREATE FUNCTION league() RETURNS xml LANGUAGE xquery STABLE AS $$
  <league>{
    for $t in doc("teams")/teams/tuple
    return <team id="{$t/id}"><name>{ $t/name/text() }</name>{
      for $p in doc("players")/players/tuple[team = $t/id]
      return <player id="{$p/id}">{ $p/name, $p/score }</player>
    }</team>
  }</league>
$$;
CREATE FUNCTION scorers() RETURNS xml LANGUAGE xquery STABLE AS $$
  <scorers>{
    for $p in doc("league")//player[score] order by $p/score descending
    return <scorer for="{$p/../name}">{ $p/name/text() }</scorer>
  }</scorers>
$$;
CREATE FUNCTION everyone() RETURNS xml LANGUAGE xquery STABLE AS $$
  <everyone xmlns:n="urn:n">{
    for $t in doc("teams")/teams/tuple return if ($t/city) then <club>{ string($t/name) }</club> else <n:side/>,
    for $p in doc("players")/players/tuple group by $team := $p/team return <squad of="{$team}" size="{count($p)}"/>
  }</everyone>
$$;

SELECT pushed('doc("league")');
SELECT pushed('doc("scorers")/scorers/scorer');
SELECT pushed('doc("everyone")/everyone/*');

-- A branch that no path reaches is dropped, and a condition on constructed text reaches the column.
SELECT statements('doc("league")/league/team[@id = 2]/name');
SELECT statements('doc("league")/league/team[@id = "2"]/name');
SELECT statements('doc("league")/league/team[name = $name]/@id/string()', '{"name": "red"}');
SELECT statements('doc("scorers")//scorer[@for = "red"]');
SELECT statements('doc("everyone")/everyone/squad[@size > 1]');

-- The text of a constructed node is "" where the column is absent.
SELECT pushed('doc("everyone")//squad[@of = ""]/@size/string()');
SELECT pushed('count(doc("everyone")//squad[@of != "1"])');
-- A string that is no integer's text is still only text.
SELECT pushed('count(doc("league")//team[@id = ("1) OR (true", "02", "2")])');

-- Axes
SELECT pushed('doc("league")//team[@id = 2]//name');
SELECT pushed('doc("league")/*/*[@id = 2]/*/@id/string()');
SELECT pushed('doc("league")//player[score]/../name');
SELECT pushed('doc("league")//score/ancestor::*/@id/string()');
SELECT pushed('doc("league")//team/name/text()');
SELECT pushed('doc("league")//team[player/name = "cy"]/count(player)');

-- Positions
SELECT pushed('doc("league")/league/team/player[last()]/name');
SELECT pushed('(doc("league")//player)[2]/name');
SELECT pushed('for $s at $i in doc("scorers")//scorer where $i le 2 return concat($i, $s)');

-- Variables and functions
SELECT pushed('declare variable $l := doc("league"); let $t := $l//team[@id = 1] return count($t/player)');
SELECT pushed('declare function local:size($t as element()) { count($t/player) }; doc("league")//team/local:size(.)');
SELECT pushed('doc("league")//team[contains(exactly-one(name), "e")]/@id/string()');
SELECT run('for $p in doc("league")//player group by $has := exists($p/score) return <g>{ $p/@id/string() }</g>');

-- A copied column keeps its type, and a node its namespaces.
SELECT run('doc("league")//player[1]/score/(data(.) instance of xs:untypedAtomic)');
SELECT run('doc("everyone")//club[1]');

-- What needs identity is built whole.
SELECT run('let $p := doc("league")//player return count($p/.. | $p/ancestor::team)');
SELECT run('doc("league")//player[@id = 1]/following-sibling::player/name');
SELECT run('(for $p in doc("league")//player order by $p/name descending return $p)/name/text()');
SELECT run('doc("league") is doc(concat("lea", "gue"))');
SELECT line FROM xquery_explain('doc("league")//team[1] is doc("league")/*/*[1]') line WHERE line ~ 'all of';

-- Wrong paths, and names in another case
SELECT xquery('doc("league")/league/team/playr');
SELECT xquery('doc("league")/league/team/id');
SELECT xquery('doc("scorers")/scorers/scorer/name');
SELECT pushed('document("League")/Team[@ID = 1]/Name');
