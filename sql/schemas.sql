\i sql/include/setup.sql

CREATE TYPE place AS (city text, floor int);
CREATE TABLE staff (id int PRIMARY KEY, name text NOT NULL, pay numeric, hired date, desk place, phones text[], cv xml);
CREATE TABLE tasks (id int PRIMARY KEY, owner int, title text NOT NULL);

SELECT xquery_schema('staff');

-- A list, a lookup by key, a choice, and attributes.
CREATE FUNCTION board() RETURNS xml LANGUAGE xquery STABLE AS $$
    <board>{ for $t in doc("tasks")/tasks/tuple return <task id="{ $t/id }" owner="{ $t/owner }">{
        for $s in doc("staff")/staff/tuple where $s/id = $t/owner return $s/name,
        if ($t/owner) then <taken>by <n>{ $t/owner + 0 }</n></taken> else <free/>
    }</task> }</board> $$;
SELECT xquery_schema('board');

-- One name with two types, where a validator could not tell which comes first; other namespaces.
CREATE FUNCTION loose() RETURNS xml LANGUAGE xquery STABLE AS $$
    <l:loose xmlns:l="urn:l" xml:lang="en">{
        doc("tasks")/tasks/tuple/(id, title), <id>none</id>, <note xmlns="urn:other"/>
    }</l:loose> $$;
SELECT xquery_schema('loose');

SELECT xquery_schema(NULL);
SELECT xquery_schema('bord');

-- Only what the caller may read.
CREATE ROLE regress_schema_reader;
GRANT SELECT (id, name) ON staff TO regress_schema_reader;
CREATE FUNCTION payroll() RETURNS xml LANGUAGE xquery STABLE SECURITY DEFINER AS $$
    <payroll>{ count(doc("staff")/staff/tuple[pay > 0]) }</payroll> $$;
REVOKE EXECUTE ON FUNCTION loose FROM PUBLIC;
SET ROLE regress_schema_reader;
SELECT xquery_schema('staff');
SELECT xquery_schema('payroll');
SELECT xquery_schema('tasks');
SELECT xquery_schema('board');
SELECT xquery_schema('loose');
RESET ROLE;
DROP OWNED BY regress_schema_reader;
DROP ROLE regress_schema_reader;
