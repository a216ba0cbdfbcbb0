-- The context argument and xml columns: reading them, changing them, and exporting.
\i sql/include/setup.sql
\i sql/include/league.sql

SELECT xquery('count(/node()), /b', 'text<a/><!--c--><b/>');
SELECT xquery('count(/node()), . instance of document-node()', '');
SELECT xquery('.');
SELECT xquery('declare default element namespace "urn:a"; /a/b', '<a xmlns="urn:a" xmlns:p="urn:p"><b p:k="1"/></a>');
SELECT xquery('/a', xmlparse(DOCUMENT '<!DOCTYPE a [<!ENTITY e "<b>x</b>"><!ATTLIST a k CDATA "d">]><a>&e;<![CDATA[<]]></a>'));
SELECT xquery('string-to-codepoints(/a)', '<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>');
SELECT xquery('string-to-codepoints(/a)', '<?xml version="1.0" encoding="UTF-16"?><a>é</a>');

CREATE TABLE orders (id int PRIMARY KEY, doc xml);
INSERT INTO orders VALUES (1, '<o><i n="1"/><i n="2"/></o>'), (2, '<o/><o xmlns="urn:o"><i n="3"/></o>'), (3, NULL), (4, '');
SELECT run('doc("orders")/orders/tuple ! count(doc/*), doc("orders")/orders/tuple[doc//*:i/@n = 3]/id');
SELECT id FROM orders WHERE xquery_exists('/o/i[@n = $n]', doc, '{"n": 2}');

UPDATE orders SET doc = xquery($$
    copy $d := . modify (delete node $d//i[@n = 1], for $o in $d/o return insert node <seen id="{ $id }"/> into $o)
    return $d $$, doc, jsonb_build_object('id', id));
SELECT * FROM orders ORDER BY id;

-- The pieces of an export make the document when joined by line breaks.
SELECT xquery_export('<teams>{ doc("teams")/teams/tuple[id < 3]/name }</teams>');
SELECT count(*) FROM xquery_export('()') piece WHERE piece <> '';
SELECT xquery_export($$
    declare option output:indent "yes"; declare option output:omit-xml-declaration "no";
    <teams>{ doc("teams")/teams/tuple[id < 3]/name }</teams> $$);
SELECT xquery_export('declare option output:method "text"; string-join(doc("teams")/teams/tuple/name, "<")');
SELECT xquery_export('declare option output:method "json"; array { doc("teams")/teams/tuple/data(id) }');
SELECT xquery_export('declare option output:method "html"; <p>a<br/></p>');
SELECT xquery_export('declare option output:method "pdf"; 1');
