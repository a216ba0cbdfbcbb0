-- The spelling and the XQuery type of each SQL type.
\i sql/include/setup.sql

-- Trap: the server's own XML mapping and output functions follow these settings. A base view does not.
SET DateStyle = 'SQL, DMY';
SET IntervalStyle = sql_standard;
SET TimeZone = 'Asia/Kathmandu';
SET bytea_output = escape;
SET xmlbinary = hex;
SET extra_float_digits = -10;

-- A column of the type holds the values. Shows their elements, having checked the text that a condition sees.
CREATE FUNCTION spell(type text, VARIADIC literals text[]) RETURNS text LANGUAGE plpgsql AS $f$
BEGIN
    DROP TABLE IF EXISTS t;
    EXECUTE format('CREATE TABLE t (id bigint PRIMARY KEY, v %s)', type);
    EXECUTE format('INSERT INTO t SELECT id, v::%s FROM unnest($1) WITH ORDINALITY u(v, id)', type) USING literals;
    ASSERT run('every $v in doc("t")/t/tuple/v ! string() satisfies doc("t")/t/tuple[string(v) = $v]') = 'true';
    RETURN run('doc("t")/t/tuple/v');
END $f$;
\set by_value 'for $t in doc("t")/t/tuple order by $t/v return data($t/id)'

SELECT spell('int2', '-32768', '0', NULL), spell('int4', '2147483647'), spell('int8', '-9223372036854775808');
SELECT spell('numeric', '1.50', '-0.001', '1e21', '0.000', '10000', 'NaN', 'Infinity', '-Infinity'), run(:'by_value');
SELECT spell('numeric(4,-2)', '1234'), spell('money', '1234.5', '-0.05'), run('sum(doc("t")//v)');
SELECT spell('float8', '0.1', '0.30000000000000004', '1e6', '1e-7', '-0', 'NaN', 'Infinity', '-Infinity'), run(:'by_value');
SELECT spell('float4', '0.1', '16777216', '3.4e38', '-Infinity'), run('count(doc("t")/t/tuple[v = 0.1])');
SELECT spell('bool', 'yes', 'no'), run(:'by_value');
SELECT spell('date', '2024-02-29', '0044-03-15 BC', '0001-01-01 BC', '12345-01-01', 'infinity', '-infinity'), run(:'by_value');
SELECT run('doc("t")/t/tuple[v != "infinity"][v != "-infinity"][year-from-date(v) < 2000]/id');
SELECT spell('time', '01:02:03', '23:59:59.999999', '12:00:00.50', '24:00'), run(:'by_value');
SELECT spell('timetz', '12:00+05:45', '12:00+00', '12:00-08'), run(:'by_value');
SELECT spell('timestamp', '2024-02-29 01:02:03.40', '0044-03-15 12:00 BC', 'infinity'), run(:'by_value');
SELECT spell('timestamptz', '2024-01-01 02:00+05', '2024-06-01 12:00', '-infinity'), run(:'by_value');
SELECT spell('interval', '1 day 2 hours', '0', '14 months', 'P-1DT-0.5S', '25 hours', 'P1M2D'), run(:'by_value');
SELECT spell('interval', 'P1M-1D');
SELECT spell('bytea', '\x', '\x00ff10', '\x' || repeat('00', 60));
SELECT spell('text', '', ' a ', '<&>"'']]>', E'a\rb', '😀'), spell('varchar(5)', 'a '), spell('char(5)', ' a', '');
SELECT spell('name', 'n'), spell('"char"', 'c'), spell('oid', '4294967295'), spell('bit(3)', '101');
SELECT spell('uuid', 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'), spell('inet', '192.0.2.1', '192.0.2.0/24');
SELECT spell('json', '{"a":  "<"}'), spell('jsonb', '{"a":  1}'), spell('int4range', '[1,3]'), spell('point', '(1,2)');
SELECT spell('daterange', '[2024-01-31,2024-02-01)'), spell('tstzrange', '[2024-01-31 00:00Z,)'), spell('point', '(0.123456789,0)');

-- An enum is text, and so sorts as text. A domain is its base type.
CREATE TYPE size AS ENUM ('small', 'large');
CREATE DOMAIN positive AS numeric(4,1) CHECK (VALUE > 0);
SELECT spell('size', 'small', 'large'), run(:'by_value'), run('count(doc("t")/t/tuple[v = ("huge", "large")])');
SELECT spell('positive', '10', '9'), run(:'by_value'), run('count(doc("t")/t/tuple[v > -1])');

-- Arrays, composites and xml
CREATE TYPE pair AS ("the day" date, gone int, notes text[]);
ALTER TYPE pair DROP ATTRIBUTE gone;
SELECT spell('int[]', '{}', '{10,NULL,9}', '[5:5]={1}'), run('max(doc("t")//element), doc("t")//element/nilled()');
SELECT spell('float8[]', '{{1,Infinity},{2,3}}');
SELECT spell('pair', '(2024-02-29,{a})', '(,)'), run('doc("t")/t/tuple/v/the_x0020_day/year-from-date(.)');
SELECT spell('pair[]', '{"(2024-02-29,)"}');
SELECT spell('xml', '<?xml version="1.0"?><a xmlns="urn:a" b="&quot;"/>', 'x<![CDATA[<]]><!--c--><?p i?>', '');
SELECT spell('xml', '<!DOCTYPE a [<!ENTITY e "text">]><a>&e;</a>', '<a><b>2</b></a>'), run('doc("t")/t/tuple[v/a/b = 2]/id');

-- Values that are compressed or stored out of line
CREATE TABLE long AS SELECT repeat('ab', 100000) AS packed, (SELECT string_agg(md5(n::text), '') FROM generate_series(1, 500) n) AS outside;
SELECT run('doc("long")/long/tuple/(packed, outside)') = format('<packed>%s</packed><outside>%s</outside>', packed, outside) FROM long;

-- Types never get in the way.
CREATE TABLE item (id int PRIMARY KEY, price numeric(5,2), sold date, at timestamptz, ok bool, code text);
INSERT INTO item VALUES (9, 1.50, '2024-02-29', '2024-02-29 23:30Z', true, '9'), (10, 0.10, '2023-01-01', NULL, false, '10');
SELECT run($$doc("item")/item/tuple[id = 9] ! (data(id) instance of xs:integer, data(price) instance of xs:decimal, data(sold) instance of xs:date, data(code) instance of xs:untypedAtomic)$$);
SELECT run($$doc("item")/item/tuple[id = 9] ! (price || "", string-length(price), data(price), price * 3, substring(sold, 1, 4), <a p="{price}"/>)$$);
SELECT run($$doc("item")/item/tuple[id = 9] ! (data(price/text()) instance of xs:untypedAtomic, data(<a>{ price }</a>/price) instance of xs:decimal)$$);
SELECT run($$doc("item")/item/tuple[id = 9] ! (day-from-dateTime(at), sold - xs:date("2024-02-01"))$$);
SELECT pushed($$doc("item")/item/tuple[price = "1.5"]/id$$);
SELECT pushed($$doc("item")/item/tuple[id > "9"]/id$$);
SELECT pushed($$doc("item")/item/tuple[code > "10"]/id$$);
SELECT pushed($$doc("item")/item/tuple[sold > "2024-01-01"]/id$$);
SELECT run($$doc("item")/item/tuple[sold > "2024"]/id$$);
SELECT pushed($$doc("item")/item/tuple[at = "2024-03-01T01:30:00+02:00"]/id$$);
SELECT pushed($$doc("item")/item/tuple[at = xs:dateTime("2024-02-29T23:30:00")]/id$$);
SELECT run($$doc("item")/item/tuple[at = xs:dateTime("2024-02-29T23:30:00.0000001")]/id$$);
SELECT run($$doc("item")/item/tuple[sold = xs:date("2024-02-29+02:00")]/id$$);
SELECT pushed($$doc("item")/item/tuple[day-from-dateTime(at) = 29]/id$$);
SELECT pushed($$doc("item")/item/tuple[ok = "0"]/id$$);
SELECT pushed($$count(doc("item")/item/tuple[ok])$$);
SELECT run($$count(doc("item")/item/tuple[id = "nine"]), count(doc("item")/item/tuple[id != "nine"])$$);
