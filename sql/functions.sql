-- The SQL functions that run a query.
\i sql/include/setup.sql
\i sql/include/league.sql

-- xquery
SELECT xquery($$1, "a<b", <e/>, 2, 3$$);
SELECT xquery('()') IS NULL, xquery('()')::text = '', pg_typeof(xquery('1'));
SELECT xquery($$document { <a/>, <!--c--> }, <?pi x?>, [1, [2]]$$);
SELECT xquery($$attribute a { 1 }$$);
SELECT xquery($$map { 1: 2 }$$);

-- xquery_rows
SELECT xquery_rows('1, "a<b", <e/>, attribute a { "x&amp;y" }, text { "t" }, document { <a/>, <b/> }');
SELECT count(*) FROM xquery_rows('()');
SELECT count(*) FROM xquery_rows('"", ""');
SELECT * FROM xquery_rows('doc("teams")/teams/tuple/city') WITH ORDINALITY;
SELECT id, xquery_rows('doc("players")/players/tuple[team = $t]/name', vars => jsonb_build_object('t', id)) FROM teams ORDER BY id;
SELECT xquery_rows('1 to 3'), xquery_rows('doc("teams")/teams/tuple/name');

-- xquery_value
SELECT xquery_value('"a<b&amp;"'), xquery_value('<a>x<b>y</b></a>'), xquery_value('()'), xquery_value('""');
SELECT xquery_value('doc("players")/players/tuple[id = 1]/pay'), xquery_value('doc("players")/players/tuple[id = 3]/pay');
SELECT xquery_value('doc("teams")/teams/tuple[id = 1]');
SELECT xquery_value('1, 2');
SELECT xquery_value('doc("teams")/teams/tuple/name');

-- xquery_exists is not the effective boolean value
SELECT xquery_exists('false()'), xquery_exists('""'), xquery_exists('()'), xquery_exists('map {}');
SELECT xquery_exists('doc("teams")/teams/tuple[id = 3]'), xquery_exists('doc("teams")/teams/tuple[id = 3]/city');

-- xquery_sql
SELECT count(*) FROM xquery_sql('1 + 1');
SELECT node, parent FROM xquery_sql('for $t in doc("teams")/teams/tuple return <t>{
    for $p in doc("players")/players/tuple[team = $t/id] return <p>{ doc("goals")/goals/tuple[player = $p/id] }</p>,
    doc("teams")/teams/tuple[city = $t/city] }</t>');

-- The context item
SELECT xquery('/a/b/string()', '<a><b>1</b><b>2</b></a>');
SELECT xquery('count(/node())', 'text<a/><b/>');
SELECT xquery('. instance of document-node(), count(node())', '');
SELECT xquery('/a', '<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>');
SELECT xquery('for $i in //id return doc("teams")/teams/tuple[id = $i]/name', '<a><id>3</id><id>2</id></a>');
SELECT xquery('.');

-- NULL arguments
SELECT xquery(NULL), xquery('1', NULL), xquery('1', vars => NULL);
SELECT xquery_value(NULL), xquery_value('1', NULL), xquery_value('1', vars => NULL);
SELECT xquery_exists(NULL), xquery_exists('1', NULL), xquery_exists('1', vars => NULL);
SELECT xquery_rows(NULL) UNION ALL SELECT xquery_rows('1', NULL) UNION ALL SELECT xquery_rows('1', vars => NULL);
SELECT * FROM xquery_sql(NULL) UNION ALL SELECT * FROM xquery_sql('doc("teams")', NULL);
SELECT xquery_explain(NULL) UNION ALL SELECT xquery_explain('1', run => NULL);

-- A query may read a view that runs another, or the same one.
CREATE VIEW sizes AS SELECT id, xquery_value('count(doc("players")/players/tuple[team = $t])', vars => jsonb_build_object('t', id))::int AS n FROM teams;
SELECT run($$for $s in doc("sizes")/sizes/tuple order by $s/id return data($s/n)$$);
CREATE VIEW countdown AS SELECT n, CASE WHEN n > 0 THEN
    xquery('<c>{ doc("countdown")/*/tuple[n = $n]/rest/* }</c>', vars => jsonb_build_object('n', n - 1)) END AS rest
FROM generate_series(0, 3) n;
SELECT rest FROM countdown WHERE n = 3;

-- Settings
SELECT name, boot_val, unit, enumvals, context FROM pg_settings WHERE name LIKE 'xquery\_wrapper.%' ORDER BY name;
SET xquery_wrapper.strategy = fastest;
SET xquery_wrapper.stratgey = auto;
