-- Collections: their tables, queries through the path table, and their place among other documents.
\i sql/include/setup.sql
SELECT xquery_create_collection('shelf', $$
  <!ELEMENT book (title, year?, author*, part*)> <!ATTLIST book isbn CDATA #REQUIRED>
  <!ELEMENT author (name, country?)> <!ELEMENT part (title, p*, part*)> <!ELEMENT p (#PCDATA | em)*>
  <!ELEMENT title (#PCDATA)> <!ELEMENT year (#PCDATA)> <!ELEMENT name (#PCDATA)> <!ELEMENT country (#PCDATA)>
  <!ELEMENT em (#PCDATA)> $$);
SELECT xquery_store('shelf', 'Emma.xml', '<book isbn="1"><title>Emma</title><year>1815</year>
  <author><name>Austen</name><country>GB</country></author>
  <part><title>I</title><p>Handsome, <em>clever</em></p><part><title>I.1</title></part></part></book>');
SELECT xquery_store('shelf', 'omens.xml', '<book isbn="2"><title>Good Omens</title><year>1990</year>
  <author><name>Pratchett</name><country>GB</country></author><author><name>Gaiman</name></author></book>');

-- SQL can read what was stored.
SELECT * FROM xquery_paths('shelf');
SELECT b.title, a.name FROM shelf.book b JOIN shelf.author a ON a.parent_id = b.node_id ORDER BY a.node_id;

-- Conditions, "//" through recursion, ordering and aggregates become SQL.
SELECT statements('collection("shelf")/book[author/name = "Gaiman"]/title/string()');
SELECT pushed('collection("shelf")//title/string()');
SELECT pushed('collection("shelf")//part//title/string()');
SELECT pushed('for $a in collection("shelf")//author order by $a/name return string($a/name)');
SELECT pushed('for $b in collection("shelf")/book return count($b/author)');
SELECT statements('collection("shelf")/book[year > 1900]/@isbn/string()');
SELECT run('collection("shelf")/book[year > 1900]/@isbn/string()');
SELECT pushed('doc("shelf/Emma.xml")/book/part');
SELECT run('collection("shelf")//em/../../title');
SELECT run('collection("shelf")/book/nothing');

-- A user's index is used.
CREATE INDEX by_name ON shelf.author (name);
BEGIN;
SET LOCAL enable_seqscan = off;
SELECT xquery('collection("shelf")//author[name = $name]/country', vars => '{"name": "Austen"}');
SELECT pg_stat_get_xact_numscans('shelf.by_name'::regclass) > 0;
COMMIT;

-- Collections join with tables, and stand under views.
CREATE TABLE stock (isbn text PRIMARY KEY, copies int);
INSERT INTO stock VALUES ('2', 5), ('3', 1);
CREATE FUNCTION offers() RETURNS xml LANGUAGE xquery STABLE AS $$
  <offers>{
    for $b in collection("shelf")/book, $s in doc("stock")/stock/tuple[isbn = $b/@isbn]
    return <offer copies="{ $s/copies }">{ $b/title }</offer>
  }</offers> $$;
SELECT pushed('doc("offers")/offers/offer[title = "Good Omens"]');

-- Names: along the search path, in another letter case, or computed.
SELECT run('doc("omens.xml")');
SET search_path = test, shelf, public;
SELECT run('doc("omens.xml")/book/year, doc("emma.XML")/book/year, doc("shelf/" || $uri)/book/title',
           '{"uri": "Emma.xml"}');
SELECT name, kind FROM xquery_documents WHERE schema = 'shelf' AND kind <> 'table' ORDER BY 1;
SELECT run('collection("test")');

-- A cached query follows what is stored and removed.
SELECT xquery_remove('shelf', 'omens.xml');
SELECT run('doc("omens.xml")/book/year');
SELECT xquery_store('shelf', 'omens.xml', '<book isbn="2"><title>Bad Omens</title><year>1991</year></book>');
SELECT run('doc("omens.xml")/book/year');
SELECT xquery_create_collection('grown');
SELECT run('collection("grown")//b');
SELECT xquery_store('grown', '1', '<a><b>1</b></a>');
SELECT run('collection("grown")//b');
SELECT xquery_store('grown', '2', '<a><c>x<b>2</b></c><b>3</b><b>4</b></a>');
SELECT run('collection("grown")//b');

-- Privileges are those of the tables.
CREATE ROLE regress_reader;
SET ROLE regress_reader;
SELECT run('collection("shelf")//name');
\set VERBOSITY sqlstate
SELECT * FROM xquery_paths('shelf');
\set VERBOSITY default
SELECT count(*) FROM xquery_documents WHERE schema = 'shelf';
RESET ROLE;
GRANT USAGE ON SCHEMA shelf TO regress_reader;
GRANT SELECT ON ALL TABLES IN SCHEMA shelf TO regress_reader;
ALTER TABLE shelf.xml_documents ENABLE ROW LEVEL SECURITY;
CREATE POLICY only_emma ON shelf.xml_documents USING (uri = 'Emma.xml');
ALTER TABLE shelf.book ENABLE ROW LEVEL SECURITY;
CREATE POLICY as_its_document ON shelf.book
    USING (EXISTS (SELECT FROM shelf.xml_documents d WHERE d.node_id = book.node_id >> 32 << 32));
SET ROLE regress_reader;
SELECT run('collection("shelf")//year');
SELECT run('doc("shelf/omens.xml")');
SELECT name FROM xquery_documents WHERE kind = 'stored document' AND schema = 'shelf';
SELECT xquery_store('shelf', 'new', '<book isbn="9"><title/></book>');
SELECT xquery_remove('shelf', 'Emma.xml');
RESET ROLE;

-- Bad arguments.
SELECT xquery_create_collection('bad', '<!ELEMENT a (b,)>');
SELECT xquery_create_collection('bad', '<!ELEMENT a EMPTY>', root => 'b');
SELECT xquery_create_collection('bad', '<!ENTITY % m SYSTEM "a.mod"> %m;');
SELECT xquery_create_collection('shelf');
SELECT xquery_store('nowhere', 'u', '<a/>');
SELECT xquery_store('shelf', NULL, '<a/>');
SELECT xquery_store('shelf', 'u', '<book><title/></book>');

-- A view keeps its collection from being dropped unnoticed.
DROP TABLE shelf.xml_documents;
DROP SCHEMA shelf, grown CASCADE;
DROP ROLE regress_reader;
