-- The same query, again after each change that gives it another meaning.
\i sql/include/setup.sql
CREATE SCHEMA front;
SET search_path = front, test, public;
PREPARE q AS SELECT run('doc("t")/*/*');

CREATE TABLE test.t AS SELECT 1 AS a;
EXECUTE q;
ALTER TABLE t ADD b text DEFAULT 'x';
EXECUTE q;
BEGIN;
ALTER TABLE t DROP a;
EXECUTE q;
SAVEPOINT s;
DROP TABLE t;
EXECUTE q;
ROLLBACK TO s;
EXECUTE q;
ROLLBACK;
EXECUTE q;

-- Names that come to hide it.
CREATE FUNCTION test.t() RETURNS xml LANGUAGE xquery AS '<t><view/></t>';
EXECUTE q;
CREATE OR REPLACE FUNCTION test.t() RETURNS xml LANGUAGE xquery AS '<t><replaced/></t>';
EXECUTE q;
SELECT t();
BEGIN;
CREATE OR REPLACE FUNCTION test.t() RETURNS xml LANGUAGE xquery AS '<t><undone/></t>';
EXECUTE q;
SELECT t();
ROLLBACK;
EXECUTE q;
SELECT t();
CREATE TABLE front.t AS SELECT 1 AS front;
EXECUTE q;
CREATE TEMP TABLE t AS SELECT 1 AS temp;
EXECUTE q;
DROP TABLE pg_temp.t;
SET search_path = test, front, public;
EXECUTE q;
DROP FUNCTION t;
EXECUTE q;

-- Roles and grants.
CREATE ROLE regress_xquery_user;
CREATE ROLE regress_xquery_group;
SET ROLE regress_xquery_user;
EXECUTE q;
RESET ROLE;
GRANT SELECT ON t TO regress_xquery_group;
GRANT regress_xquery_group TO regress_xquery_user;
SET ROLE regress_xquery_user;
EXECUTE q;
RESET ROLE;
ALTER TABLE t ENABLE ROW LEVEL SECURITY;
SET ROLE regress_xquery_user;
EXECUTE q;
RESET ROLE;
REVOKE regress_xquery_group FROM regress_xquery_user;
SET ROLE regress_xquery_user;
EXECUTE q;
RESET ROLE;
DROP OWNED BY regress_xquery_group;
DROP ROLE regress_xquery_user, regress_xquery_group;

-- What a query reaches through a view or a module.
CREATE FUNCTION m() RETURNS void LANGUAGE xquery AS 'module namespace m = "urn:m"; declare variable $m:v := 1;';
CREATE FUNCTION below() RETURNS xml LANGUAGE xquery AS 'import module namespace m = "urn:m" at "m"; <b>{ $m:v }</b>';
CREATE FUNCTION above() RETURNS xml LANGUAGE xquery AS '<a>{ doc("below") }</a>';
SELECT above(), run('doc("above")');
CREATE OR REPLACE FUNCTION m() RETURNS void LANGUAGE xquery AS 'module namespace m = "urn:m"; declare variable $m:v := 2;';
SELECT above(), run('doc("above")');
ALTER FUNCTION below SET search_path = front;
SELECT run('doc("above")');

-- A name in another case gives way to the exact one; and a cursor outlives its view.
SELECT run('doc("Late")');
CREATE TABLE late AS SELECT 1 AS lower;
SELECT run('doc("Late")');
CREATE FUNCTION "Late"() RETURNS xml LANGUAGE xquery AS '<a/>, <b/>';
BEGIN;
DECLARE c CURSOR FOR SELECT xquery_rows('doc("Late")/*');
FETCH c;
DROP FUNCTION "Late";
SELECT run('doc("Late")');
FETCH c;
COMMIT;
DROP SCHEMA front CASCADE;
