-- What a mapping means: kinds of target, operations, attributes, namespaces and recursion.
\i sql/include/setup.sql
\i sql/include/mediate.sql

CREATE TABLE staff (id int PRIMARY KEY, given text, family text, cents int, line text);
INSERT INTO staff VALUES (1, 'Ada', 'King', 12550, 'London, 250 , W1'), (2, NULL, 'Hopper', NULL, 'Arlington'),
                         (3, NULL, NULL, 0, NULL), (4, '', '<&>', -1, ',,x');
CREATE FUNCTION shout(text, times int DEFAULT 1) RETURNS text LANGUAGE sql RETURN nullif($1, '') || repeat('!', times);
CREATE FUNCTION euros(dollars numeric) RETURNS numeric LANGUAGE xquery AS '$dollars * 0.9';

-- One value, by each kind of operation. A NULL, or a field that is not there, gives no node.
CREATE FUNCTION value_by(targets text) RETURNS text LANGUAGE sql AS $$
    SELECT mediate('staff', '/g/p', '<targ>/staff/tuple</targ>', '/g/p/v', targets);
    SELECT agreed('doc("g")/g/p')
$$;
SELECT value_by('<targ type="0" operation="">/staff/tuple/given</targ>');
SELECT value_by('<targ type="1" operation="1,0">/staff/tuple/given, /staff/tuple/family</targ>');
SELECT value_by('<targ type="1" operation="upper-case∘0,1">/staff/tuple/given, /staff/tuple/family</targ>');
SELECT value_by('<targ type="2" operation="cstr2">/staff/tuple/line</targ>');
SELECT value_by('<targ type="2" operation="cstr2to3">/staff/tuple/line</targ>');
SELECT value_by('<targ operation="div(100)">/staff/tuple/cents</targ>');
SELECT value_by('<targ operation="sub(-1) o mul(2)">/staff/tuple/cents</targ>');
SELECT value_by('<targ type="2" operation="(div(100))∘(cstr2)">/staff/tuple/line</targ>');
SELECT value_by('<targ operation="substring(2, 2)">/staff/tuple/family</targ>');
SELECT value_by('<targ operation="tokenize('','')">/staff/tuple/line</targ>');
SELECT value_by('<targ operation="shout(2)">/staff/tuple/given</targ>');
SELECT value_by('<targ operation="test.euros∘div(100)">/staff/tuple/cents</targ>');
SELECT value_by('<targ>/staff/tuple/family</targ><targ type="2" operation="cstr1">/staff/tuple/line</targ>');
SELECT value_by('<targ operation="div(100)">/staff/tuple/family</targ>');
SELECT value_by($$<targ operation="concat('&quot;), error(), (&amp;}')">/staff/tuple/given</targ>$$);
SELECT xquery_convert('div(100)∘cstr2', 'a, 250'), xquery_convert('1,0', 'a', 'b'), xquery_convert('cstr3', 'a');

-- A typed column gives its text.
CREATE TABLE typed AS SELECT 12.50::numeric(6,2) AS n, 1e20::float8 AS f, timestamp '2024-02-29 10:00:00.50' AS t;
SELECT mediate('typed', '/g/@n', '<targ>/typed/tuple/n</targ>', '/g/n', '<targ>/typed/tuple/n</targ>',
               '/g/all', '<targ type="1">/typed/tuple/n, /typed/tuple/f, /typed/tuple/t</targ>');
SELECT agreed('doc("g"), doc("g")/g/n = "12.50", doc("g")/g/n = "12.5", doc("g")/g/@n = 12.5, data(doc("g")//all)');
SELECT agreed('doc("g")/g/all[starts-with(., "12.50 1.0E20 2024-02-29T")]');

-- A function that a mapping calls cannot be dropped, nor can a local document or a column that it reads.
SELECT value_by('<targ operation="shout">/staff/tuple/given</targ>');
\set VERBOSITY terse
DROP FUNCTION shout;
ALTER TABLE staff DROP COLUMN given;
\set VERBOSITY default

-- The operation of a source follows that of each target. The global DTD orders the children.
CREATE FUNCTION ordered() RETURNS xml LANGUAGE ddxmi STABLE AS $$
<DDXMI>
  <DDXMI.isequivalent>
    <source>/g/p/pay</source>
    <target><targ>/staff/tuple/cents</targ></target><target/>
    <source>/g/p</source>
    <target><targ>/staff/tuple</targ></target><target><targ>/staff/tuple</targ></target>
    <source operation="lower-case">/g/p/name</source>
    <target><targ>/staff/tuple/given</targ></target><target><targ operation="shout">/staff/tuple/family</targ></target>
  </DDXMI.isequivalent>
  <documentspec>
    <global><![CDATA[<!ELEMENT g (p*)><!ELEMENT p (name, pay?, note?)>
      <!ELEMENT name (#PCDATA)><!ELEMENT pay (#PCDATA)><!ELEMENT note (#PCDATA)>]]></global>
    <local>staff</local><local>test.staff</local>
  </documentspec>
</DDXMI> $$;
SELECT run('doc("ordered")/g/p[name = ("ada", "king!")]');
SELECT run('count(doc("ordered")//note)');
SELECT kind FROM xquery_documents WHERE name = 'ordered';
SELECT xpath('count(//p)', ordered());

-- Attributes and namespaces, on either side.
CREATE FUNCTION feed() RETURNS xml LANGUAGE xquery STABLE AS $$
<feed xmlns="urn:feed" xmlns:x="urn:extra" xml:lang="en">
  <entry id="7" x:rank="2"><title>One</title><x:tag>a</x:tag><x:tag>b</x:tag></entry>
  <entry><title xmlns="">Not in the namespace</title></entry>
</feed> $$;
SELECT * FROM xquery_path_tree('feed');
SELECT mediate('feed', '/n:g/@xml:lang', '<targ xmlns:f="urn:feed">/f:feed/@xml:lang</targ>',
               '/n:g/n:item', '<targ>/Q{urn:feed}feed/Q{urn:feed}entry</targ>',
               '/n:g/n:item/@n:tag', '<targ xmlns:f="urn:feed" xmlns:y="urn:extra">/f:feed/f:entry/y:tag</targ>',
               '/n:g/n:item/key', '<targ xmlns:f="urn:feed" xmlns:y="urn:extra" type="1">
                                   /f:feed/f:entry/@id, /f:feed/f:entry/@y:rank</targ>',
               '/n:g/n:item/Q{urn:other}name', '<targ xmlns:f="urn:feed">/f:feed/f:entry/f:title</targ>');
SELECT agreed('doc("g")');
SELECT agreed('declare default element namespace "urn:global"; doc("g")/g/item[@*:tag = "a"]/Q{}key');
SELECT agreed('declare namespace f = "urn:mine"; <f:r>{ doc("g")//*:name }</f:r>');

-- A recursive DTD is listed down to where it repeats, and may be mapped to any depth, or to all with "//".
\set parts '<!ELEMENT part (name, part*)><!ATTLIST part no CDATA #IMPLIED><!ELEMENT name (#PCDATA)>'
SELECT index, path, is_cut FROM xquery_dtd_path_nodes(:'parts');
SELECT xquery_create_collection('mediator_parts', :'parts');
SELECT xquery_store('mediator_parts', 'bike.xml', '<part no="1"><name>bike</name>
    <part no="2"><name>wheel</name><part><name>spoke</name></part></part><part no="4"><name>bell</name></part></part>');
SELECT * FROM xquery_path_tree('mediator_parts/bike.xml');
SELECT mediate('mediator_parts/bike.xml', '/g/p', '<targ>//part</targ>', '/g/p/@no', '<targ>//part/@no</targ>',
               '/g/p/n', '<targ>//part/name</targ>');
SELECT agreed('doc("g")/g/p');
SELECT mediate('mediator_parts/bike.xml', '/g/g', '<targ has="name part">/part/part</targ>',
               '/g/g/g', '<targ>/part/part/part/name</targ>', '/g/g/top', '<targ>/part/name</targ>');
SELECT agreed('doc("g")//g');

-- An ancestor without a target is there when a descendant is. Views and mappings stand on one another.
SELECT mediate('staff', '/g/p', '<targ>/staff/tuple</targ>', '/g/p/@id', '<targ>/staff/tuple/id</targ>',
               '/g/p/name/first', '<targ>/staff/tuple/given</targ>',
               '/g/p/name/all', '<targ type="1">/staff/tuple/given, /staff/tuple/family</targ>',
               '/g/p/known', '<targ>/staff/tuple/given</targ><targ>/staff/tuple/family</targ>');
SELECT agreed('doc("g")/g/p[@id = (2, 3)]');
CREATE FUNCTION above() RETURNS xml LANGUAGE ddxmi STABLE AS $$
<DDXMI><DDXMI.isequivalent><source>/all/who</source><target><targ>/g/p/name/all</targ></target></DDXMI.isequivalent>
<documentspec><local>g</local></documentspec></DDXMI> $$;
SELECT pushed('doc("above")//who[starts-with(., "H")]');

-- Conditions reach SQL, in a form that an index can serve.
SELECT pushed(query), statements(query) FROM unnest(ARRAY[
    'doc("g")//p[@id = 1]/name/first',
    'doc("g")//p[name/first = "Ada"]/data(@id)',
    'doc("g")//p[name/all = ("Hopper", " <&amp;>")]/data(@id)',
    'doc("g")//p[known = "King"]/data(@id)']) query;
SELECT run(query), statements(query) FROM unnest(ARRAY[
    'doc("ordered")//p[pay = 0]/pay',
    'for $p in doc("ordered")//p where $p/pay > 0 order by $p/name return $p/pay']) query;

SET client_min_messages = warning;
DROP SCHEMA mediator_parts CASCADE;
