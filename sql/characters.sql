-- Trap: SQL text may hold characters that XML lacks. Ill-formed XML is never returned.
\i sql/include/setup.sql

CREATE TABLE notes (id int PRIMARY KEY, body text, tags text[], data json);
INSERT INTO notes VALUES (1, E'a\x01b', NULL, NULL), (2, U&'\FFFE', NULL, NULL), (3, 'fine', ARRAY[E'\x1b'], U&'"\FFFF"'::json);

SELECT xquery($$doc("notes")/notes/tuple[id = 1]$$);
SELECT run($$doc("notes")/notes/tuple[id = 2]/body$$);
SELECT run($$doc("notes")/notes/tuple/tags$$);
SELECT run($$doc("notes")/notes/tuple/data$$);
SELECT run($$for $n in doc("notes")/notes/tuple return <n a="{$n/body}"/>$$);
SELECT run($$for $n in doc("notes")/notes/tuple return comment { $n/body }$$);
SELECT run($$for $n in doc("notes")/notes/tuple return concat("<", $n/body)$$);
SELECT run($$<a>{ $v }</a>$$, '{"v": "\u0002"}');

-- They are refused only on output.
SELECT run($$doc("notes")/notes/tuple[id = 3]/body, count(doc("notes")//body), doc("notes")/notes/tuple[starts-with(body, "a")]/string-length(body)$$);
SELECT xquery_value('doc("notes")/notes/tuple[id = 1]/body') = E'a\x01b';

SET xquery_wrapper.invalid_characters = replace;
SELECT run($$doc("notes")/notes/tuple/(body, tags, data)$$);
SELECT run($$for $n in doc("notes")/notes/tuple return <n a="{$n/body}">{ comment { $n/body } }</n>$$);
SELECT run($$<a>{ $v }</a>$$, '{"v": "\u0002"}');
SELECT xml_is_well_formed_document(xquery('doc("notes")')::text);
