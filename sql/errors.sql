-- Errors: the W3C code, the place, a hint and the SQLSTATE.
\i sql/include/setup.sql
\i sql/include/league.sql

SELECT xquery($$for $t in (1, 2) retrun $t$$);
SELECT xquery($$<a>{
  "é", 1 + }</a>$$);
SELECT xquery($$<a></b>$$);
SELECT xquery($$"unfinished$$);
SELECT xquery('');
SELECT xquery($$let $total := 1 return $totl$$);
SELECT xquery($$cuont((1, 2))$$);
SELECT xquery($$count(1, 2)$$);
SELECT xquery($$1 cast as xs:integr$$);
SELECT xquery($$p:a$$);
SELECT xquery($$doc("taems")$$);
SELECT xquery($$doc("teams")/team/tuple$$);
SELECT xquery($$doc("teams")/teams/row$$);
SELECT xquery($$doc("teams")/teams/tuple/nmae$$);
SELECT xquery($$doc("teams")/teams/tuple/@id$$);
SELECT xquery($$for $t in doc("teams")/teams/tuple return xs:integer($t/name)$$);
SELECT xquery($$for $p in doc("players")/players/tuple return $p/id div ($p/score - 10)$$);
SELECT xquery($$doc("teams")/teams/tuple[name eq 1]$$);
SELECT xquery($$doc("teams")/teams/tuple[id = 1]/(id + xs:date("2020-01-01"))$$);
SELECT xquery($$matches("a", "(")$$);
SELECT xquery($$error(QName("urn:app", "app:E1"), "100% %s broken")$$);

CREATE FUNCTION sqlstate_of(query text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN xquery(query);
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ' ' || split_part(SQLERRM, ':', 1);
END $$;
SELECT query, sqlstate_of(query) FROM unnest(ARRAY[
    '1 +', '$x', 'f()', 'doc("none")', 'doc("teams")/none', '1 div 0', '1 + "a"', 'xs:date("x")', 'exactly-one(())',
    'error()', 'parse-xml("<")', 'comment { "--" }', 'declare function local:f() { 1 + local:f() }; local:f()']) query;

-- try catches XQuery's errors, also those that arise in the middle of a stream.
SELECT run($$try { for $p in doc("players")/players/tuple return <p>{ 10 idiv ($p/id - 3) }</p> } catch err:FOAR0001 { "caught" }$$);
SELECT run($$for $p in doc("players")/players/tuple return try { 10 idiv ($p/id - 3) } catch * { "-" }$$);
SELECT run($$try { doc("nothing") } catch err:FODC0002 { "caught" }, doc-available("nothing"), doc-available("teams")$$);

-- Trap: a server error crosses the engine whole, and try does not swallow it.
CREATE FUNCTION refuse(n int) RETURNS int LANGUAGE plpgsql STABLE AS $$
BEGIN
    RAISE 'refused' USING ERRCODE = 'ZZ001', DETAIL = 'The detail.', HINT = 'The hint.';
END $$;
CREATE VIEW refusing AS SELECT refuse(1) AS n;
SELECT xquery($$try { doc("refusing") } catch * { "caught" }$$);
\echo :SQLSTATE
SELECT xquery_rows('<a>{ for $t in doc("teams")/teams/tuple return <t>{ doc("refusing")//n[. = $t/id] }</t> }</a>');
\echo :SQLSTATE

-- doc() opens neither a file nor a URL.
SELECT run($$doc("PG_VERSION")$$);
SELECT run($$doc("file:PG_VERSION")$$);
SELECT run($$parse-xml('<!DOCTYPE a [<!ENTITY e SYSTEM "PG_VERSION">]><a>&amp;e;</a>')$$);
