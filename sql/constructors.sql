-- What the tagger writes for constructors and namespaces.
\i sql/include/setup.sql

CREATE TABLE t (id int PRIMARY KEY, s text, n int, x xml, a int[]);
INSERT INTO t VALUES (1, E'<"&''>\t\r', NULL, '<p:a xmlns:p="urn:p"><b/></p:a>', '{NULL}'), (2, '', 5, NULL, NULL), (3, NULL, NULL, 'text', NULL);
\set each 'for $t in doc("t")/t/tuple return '

-- Trap: the server's own mapping does not escape for attributes.
SELECT pushed(:'each' || '<e a="{$t/s}">{ $t/s/text() }</e>');

-- Spaces go between atomic values of one enclosed expression only.
SELECT pushed(:'each' || '<e>{ data($t/id), data($t/n), data($t/s), 0 }</e>');
SELECT pushed(:'each' || '<e>{ data($t/id) }{ data($t/n) }-{ $t/id/text(), $t/id/text() }</e>');
SELECT pushed(:'each' || '<e>{ 1, $t/s/text()[. = ""], 2, $t/n, 3 }</e>');
SELECT pushed(:'each' || '<e a="[{ $t/id, $t/n }{ $t/id }]"/>');
SELECT pushed($$<e a="{ doc("t")/t/tuple/id }">{ doc("t")/t/tuple/data(id) }</e>$$);
SELECT run('declare boundary-space preserve; ' || :'each' || '<e> { $t/n } </e>');

-- Computed constructors
SELECT run(:'each' || 'element { "e" || $t/id } { attribute { "a" || $t/id } { $t/n }, text { $t/n } }');
SELECT run(:'each' || '<e>{ if ($t/n) then attribute n { $t/n } else (), comment { $t/id }, processing-instruction p { $t/id } }</e>');
SELECT run(:'each' || '<e>{ document { $t/id } }</e>');
SELECT run(:'each' || '<e>{ $t/n, attribute late { 1 } }</e>');
SELECT run('<e>{ ' || :'each' || 'attribute twice { $t/id } }</e>');
SELECT run(:'each' || '<e a="1">{ $t/n ! attribute a { . } }</e>');
SELECT run(:'each' || 'element { $t/id } {}');
SELECT run(:'each' || 'comment { -$t/id, "-" }');

-- Columns are in no namespace, wherever they are put.
SELECT run(:'each' || 'let $n := $t/n return <e xmlns="urn:d">{ $n }<f/></e>');
SELECT run($$let $t := doc("t")/t/tuple[id = 2] return <e xmlns="urn:d">{ $t }</e>$$);
SELECT run($$<e xmlns="urn:d">{ for $t in doc("t")/*:t/*:tuple[*:id = 1] return <f>{ $t/*:x/* }</f> }</e>$$);
SELECT run($$<e xmlns="urn:d">{ doc("t")/t/tuple }</e>$$);
SELECT run('declare namespace p = "urn:other"; ' || :'each' || '<p:e p:id="{$t/id}">{ $t/x/node() }</p:e>');
SELECT run('declare namespace p = "urn:p"; <p:all>{ ' || :'each' || '<p:e xml:lang="en"/> }</p:all>');
SELECT run(:'each' || '<e xmlns:xsi="urn:not-xsi">{ $t/a }</e>');
SELECT run(:'each' || '<e>{ namespace p { "urn:" || $t/id } }</e>');
SELECT run(:'each' || '<e xmlns:p="urn:p">{ attribute { QName("urn:q", "p:a") } { $t/id } }</e>');

-- Paths into constructed elements
SELECT pushed('(' || :'each' || '<e id="{$t/id}"><v>{ $t/n }</v></e>)[@id = 2]/v/n');
SELECT run('(' || :'each' || '<e>{ $t/n/text() }0</e>)[. = "50"]');
SELECT run($$declare construction strip; data(<e>{ doc("t")/t/tuple/n }</e>/n) instance of xs:untypedAtomic$$);
