\set ECHO none
-- Defines doc("g") over one local document. The entries take turns: a source, then its targ elements.
CREATE FUNCTION mediate(local text, VARIADIC entries text[]) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE OR REPLACE FUNCTION g() RETURNS xml LANGUAGE ddxmi STABLE AS %L', format(
        '<DDXMI xmlns:n="urn:global"><DDXMI.isequivalent>%s</DDXMI.isequivalent>'
        '<documentspec><local>%s</local></documentspec></DDXMI>',
        (SELECT string_agg(format('<source>%s</source><target>%s</target>', entries[n], entries[n + 1]), '' ORDER BY n)
         FROM generate_series(1, cardinality(entries), 2) n),
        local));
END $$;

-- As run(), provided that the one local query gives the same, but for namespaces that are declared and not used.
CREATE FUNCTION agreed(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    global text := run(query);
    local text := (SELECT run(generated.query) FROM xquery_local_queries(agreed.query) generated);
BEGIN
    IF local IS NULL OR xquery('deep-equal(parse-xml-fragment($a), parse-xml-fragment($b))',
                               vars => jsonb_build_object('a', local, 'b', global))::text <> 'true' THEN
        RAISE 'the local query gives %, but the global one %', local, global;
    END IF;
    RETURN global;
END $$;
\set ECHO all
