\set ECHO none
-- Gives a script an empty schema of its own, and the helpers that all scripts share.
\pset format unaligned
\pset tuples_only on
\pset null '(null)'
\set SHOW_CONTEXT never
SET client_min_messages = warning;
DROP SCHEMA IF EXISTS test CASCADE;
CREATE SCHEMA test;
GRANT USAGE ON SCHEMA test TO PUBLIC;
SET search_path = test, public;

-- The result, or the error's message, provided that all strategies agree on it, whole and streamed.
CREATE FUNCTION run(query text, vars jsonb DEFAULT '{}') RETURNS text LANGUAGE plpgsql
SET xquery_wrapper.strategy = auto AS $$
DECLARE
    strategy text;
    outcome text[];
    oracle text[];
BEGIN
    FOREACH strategy IN ARRAY ARRAY['in_memory', 'decorrelated', 'host_variable', 'auto'] LOOP
        PERFORM set_config('xquery_wrapper.strategy', strategy, true);
        BEGIN
            outcome := ARRAY[xquery(query, vars => vars)::text];
            outcome := outcome || ARRAY(SELECT xquery_rows(query, vars => vars)::text);
        EXCEPTION WHEN OTHERS THEN
            outcome := ARRAY['fails: ' || SQLERRM];
        END;
        oracle := coalesce(oracle, outcome);
        IF outcome <> oracle THEN
            RAISE '% gives %, but in_memory gives %', strategy, outcome, oracle;
        END IF;
    END LOOP;
    RETURN coalesce(nullif(oracle[1], ''), '(empty)');
END $$;

-- As run(), for a query that must leave nothing to the evaluator.
CREATE FUNCTION pushed(query text, vars jsonb DEFAULT '{}') RETURNS text LANGUAGE plpgsql
SET xquery_wrapper.strategy = decorrelated AS $$
DECLARE
    result text := run(query, vars);
    plan text := (SELECT string_agg(line, E'\n') FROM xquery_explain(query, vars => vars) line);
BEGIN
    IF plan !~ 'Statement 1' OR plan ~ 'Left to the evaluator' THEN
        RAISE WARNING 'not pushed down:%', substring(plan FROM 'Left to the evaluator:(.*)');
    END IF;
    RETURN result;
END $$;

CREATE FUNCTION readable(sql text) RETURNS text LANGUAGE sql
RETURN replace(regexp_replace(sql, 'OPERATOR\(pg_catalog\.([^)]+)\)', '\1', 'g'), 'pg_catalog.', '');

CREATE FUNCTION statements(query text, vars jsonb DEFAULT '{}') RETURNS SETOF text LANGUAGE sql
SET xquery_wrapper.strategy = decorrelated AS $$
    SELECT readable(sql) || ';' FROM xquery_sql(query, vars => vars) ORDER BY node
$$;
\set ECHO all
