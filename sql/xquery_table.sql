-- xquery_table: from items to columns.
\i sql/include/setup.sql
\i sql/include/league.sql
SET DateStyle = ISO;
SET IntervalStyle = postgres;
SET TimeZone = 'Asia/Tokyo';

SELECT * FROM xquery_table('doc("players")/players/tuple[team = 1]') AS t(name text, score int, pay numeric);
SELECT * FROM xquery_table('<r a="1" b="2"><b>3</b><C>4</C><d_x0020_e>5</d_x0020_e><n:f xmlns:n="urn:n">6</n:f></r>')
    AS t(a int, b int, c int, "d e" int, f int, g int);
SELECT * FROM xquery_table('map { "a": 1, "B": "x", "c": (1, 2), "d": map { "k": [true()] }, "e": <e>1</e>, "f": "s" }')
    AS t(a int, b text, c int[], d jsonb, e xml, f json, g int);
SELECT * FROM xquery_table('1, "2", <r n="3"/>/@n, <r><n>4</n></r>, <n>5</n>, <r>6</r>, 7e6') AS t(n int);
SELECT t.* FROM (VALUES (xml '<o><i n="1"/><i n="2"/></o>'), (NULL), ('<o/>')) v(x), xquery_table('/o/i', x) AS t(n int);

-- Empty is NULL, except for a string; an xml column takes the content.
SELECT * FROM xquery_table('<r><a/><b/><c/><d>&#32;</d></r>') AS t(a text, b int, c xml, d date);
SELECT * FROM xquery_table('<r a="&lt;"><b k="1">x &amp; <i/></b><c>x &amp; <i>y</i></c></r>') AS t(a xml, b xml, c text);
SELECT * FROM xquery_table('<r><a>1</a><a>2</a><b>1.255</b><c>&#32;true&#10;</c></r>') AS t(a int[], b numeric(4,2), c boolean);

-- XML Schema's spellings.
SELECT * FROM xquery_table('<r a="2024-01-31-05:00" b="2024-01-31T00:00:00" c="-P1Y2DT3.5S" d="-INF" e="AP8="/>')
    AS t(a date, b timestamptz, c interval, d float8, e bytea);
SELECT * FROM xquery_table('xs:hexBinary("00ff")') AS t(b bytea);
SELECT v[0] FROM xquery_table('"7 8"') AS t(v oidvector);

-- A base view's tuple comes back as the row that it was.
CREATE TYPE pair AS (n int, words text[]);
CREATE TABLE kinds (d date, ts timestamp, tz timestamptz, i interval, m money, b bytea, grid int[], p pair, ps pair[],
                    j jsonb, x xml, xs xml[], u uuid, r int4range);
INSERT INTO kinds VALUES ('0044-03-15 BC', 'infinity', '0001-01-01 00:00:00.5+00 BC', '-1 mon +2 days', -1234.5, '\x00ff',
    '{{1,NULL},{3,4}}', '(1,"{a,"""",NULL}")', '{"(2,)"}', '{"a": [1]}', 'a<b/>', '{<a/>,b}', gen_random_uuid(), '[1,3)');
INSERT INTO kinds DEFAULT VALUES;
CREATE FUNCTION copies() RETURNS SETOF kinds LANGUAGE xquery STABLE AS 'doc("kinds")/kinds/tuple';
SELECT ARRAY(SELECT k::text FROM kinds k) = ARRAY(SELECT c::text FROM copies() c);

-- Errors.
SELECT * FROM xquery_table('<r><a>1</a><a>2</a></r>') AS t(a int);
SELECT * FROM xquery_table('<r a="x"/>') AS t(a int);
SELECT * FROM xquery_table('<r a="abc"/>') AS t(a varchar(2));
SELECT * FROM xquery_table('1') AS t(a int, b int);
SELECT * FROM xquery_table('map { "a": map {} }') AS t(a text);
SELECT * FROM xquery_table('<r><a><element><element>1</element></element><element/></a></r>') AS t(a int[]);
SELECT * FROM xquery_table('1') AS t(a record);
SELECT * FROM xquery_table('<r a="1"/>') AS t(a record[]);
SELECT xquery_table('1');
