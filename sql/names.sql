-- Names of elements, and how doc() finds a relation.
\i sql/include/setup.sql

-- Escaping, as in SQL/XML
CREATE TABLE "order lines" ("unit price" int, "1st" int, "a:b" int, xmlish int, "_x" int, "é" int, "q""; --" int, "select" int, tuple int);
INSERT INTO "order lines" VALUES (1, 2, 3, 4, 5, 6, 7, 8, 9);
SELECT run($$doc("order lines")$$);
SELECT pushed($$doc("order lines")/order_x0020_lines/tuple[q_x0022__x003B__x0020_-- = 7 and select = 8]/unit_x0020_price$$);
SELECT run($$count(doc("order lines")//tuple)$$);
SELECT pushed($$for $select in doc("order lines")/*/tuple, $é.x in doc("order lines")/*/tuple return $é.x/é$$);

-- Letter case
CREATE TABLE "Mixed" ("Name" text, "ID" int, "Id" int);
INSERT INTO "Mixed" VALUES ('n', 1, 2);
SELECT run($$doc("mixed")/MIXED/Tuple/name$$);
SELECT run($$doc("Mixed")/Mixed/tuple/Id$$);
SELECT xquery($$doc("Mixed")/Mixed/tuple/id$$);
CREATE TABLE mixed ();
SELECT run($$doc("mixed"), doc("Mixed")/*/name()$$);
SELECT run($$doc("MIXED")$$);

-- The search path, schemas and dots
CREATE SCHEMA sales;
CREATE TABLE sales.orders AS SELECT 'sales' AS origin;
SELECT xquery($$doc("orders")$$);
SELECT run($$doc("sales.orders")//origin, doc("SALES.Orders")//origin$$);
CREATE TABLE orders AS SELECT 'test' AS origin;
SELECT run($$doc("orders")//origin$$);
SET search_path = sales, test, public;
SELECT run($$doc("orders")//origin$$);
SET search_path = test, public;
SELECT run($$doc("orders")//origin, doc("orders") is doc("test.orders")$$);
CREATE TABLE "sales.orders" AS SELECT 'whole name' AS origin;
SELECT run($$doc("sales.orders")//origin$$);
CREATE TEMP TABLE orders AS SELECT 'temporary' AS origin;
SELECT run($$doc("orders")//origin$$);
DROP TABLE pg_temp.orders;
SELECT run($$doc("orders")//origin$$);
SELECT run($$doc("ord" || "ers")//origin, count(doc(()))$$);
SELECT run($$doc("")$$);
SELECT run(format('doc-available("%s")', repeat('x', 1000)));
CREATE SEQUENCE counter;
SELECT run($$doc-available("counter")$$);

-- document() may skip the root element.
SELECT run($$document("orders")/tuple/origin, document("orders")/orders/tuple/origin$$);
SELECT run($$doc("orders")/tuple$$);

SELECT * FROM xquery_documents WHERE schema IN ('test', 'sales') ORDER BY schema, name;
DROP SCHEMA sales CASCADE;

-- Trap: a compiled query is cached, and must notice every change of what it reads.
\set whole 'doc("t")/t/tuple'
CREATE TABLE t (a int, b text);
INSERT INTO t VALUES (2, '10'), (1, '9');
SELECT run(:'whole');
ALTER TABLE t ADD PRIMARY KEY (a);
SELECT run(:'whole');
ALTER TABLE t RENAME a TO z;
SELECT run(:'whole'), run('max(doc("t")//b/data()) instance of xs:integer');
ALTER TABLE t ALTER b TYPE int USING b::int;
SELECT run(:'whole'), run('max(doc("t")//b/data()) instance of xs:integer');
BEGIN;
ALTER TABLE t DROP b;
SELECT run(:'whole');
ROLLBACK;
SELECT run(:'whole');
ALTER TABLE t RENAME TO u;
SELECT run(:'whole');
CREATE TYPE inner_type AS (x int);
CREATE TABLE t AS SELECT ROW(1)::inner_type AS c;
SELECT run(:'whole');
ALTER TYPE inner_type RENAME ATTRIBUTE x TO y;
SELECT run(:'whole');
